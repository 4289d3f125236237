export * from './user-admin.module.js';
