export * from './issuer-jwt.service.js';
export * from './jwks.dto.js';
export * from './signing-keys.module.js';
export * from './signing-keys.service.js';
