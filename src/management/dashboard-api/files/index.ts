export * from './dashboard-files.module.js';
