export * from './operator-profile.dto.js';
export * from './user-hooks.js';
export * from './user-lifecycle.service.js';
export * from './user-search.service.js';
export * from './user.dto.js';
export * from './user.entity.js';
export * from './users.module.js';
export * from './users.service.js';
