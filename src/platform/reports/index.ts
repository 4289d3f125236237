export * from './reports.service.js';
