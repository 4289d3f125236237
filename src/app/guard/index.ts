export * from './guard.module.js';
