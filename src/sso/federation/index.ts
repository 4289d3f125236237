export * from './federation.errors.js';
export * from './federation.module.js';
export * from './hosted/upstream-flows.service.js';
export * from './identities/identities.service.js';
export * from './identities/identity.dto.js';
