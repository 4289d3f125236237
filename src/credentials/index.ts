export * from './credentials.module.js';
export * from './lockouts/lockouts.js';
export * from './passwords/password-policy.js';
export * from './passwords/passwords.js';
