export * from './csrf.service.js';
export * from './dashboard-api.module.js';
export * from './dashboard-sessions.service.js';
export * from './files/index.js';
