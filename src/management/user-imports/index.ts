export * from './user-imports.module.js';
