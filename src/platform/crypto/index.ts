export * from './keyring.js';
export * from './secrets.js';
export * from './tokens.js';
