export * from './jwks.dto.js';
export * from './jwts.js';
export * from './signing-keys.js';
export * from './signing-keys.module.js';
