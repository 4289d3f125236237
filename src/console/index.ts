export * from './console.module.js';
export * from './csrf.js';
export * from './dashboard-sessions.js';
export * from './files/index.js';
