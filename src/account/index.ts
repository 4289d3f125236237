export * from './account.module.js';
export * from './hosted/index.js';
export * from './operator/index.js';
