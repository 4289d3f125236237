export * from './access-tokens.service.js';
export * from './grants.service.js';
export * from './refresh-tokens.service.js';
export * from './session-user-data.js';
export * from './session.entity.js';
export * from './sessions.module.js';
export * from './sessions.service.js';
export * from './user-records.dto.js';
