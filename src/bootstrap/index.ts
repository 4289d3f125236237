export * from './bootstrap.module.js';
export * from './first-operator.js';
export * from './first-run.js';
