export * from './apps.js';
export * from './verify-first.js';
