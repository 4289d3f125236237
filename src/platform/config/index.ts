export * from './environment.js';
export * from './redis-address.js';
export * from './settings.js';
export * from './startup-error.js';
