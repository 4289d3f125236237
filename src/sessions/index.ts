export * from './access-tokens.js';
export * from './grants.js';
export * from './refresh-tokens.js';
export * from './session.entity.js';
export * from './sessions.js';
export * from './sessions.module.js';
