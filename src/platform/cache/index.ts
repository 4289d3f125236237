export * from './cache.js';
export * from './caches.js';
export * from './redis.js';
