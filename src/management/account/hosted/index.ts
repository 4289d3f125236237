export * from './account-pages.module.js';
