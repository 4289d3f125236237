export * from './bootstrap.module.js';
export * from './first-operator.service.js';
export * from './first-run.service.js';
