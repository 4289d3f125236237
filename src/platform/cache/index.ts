export * from './cache.js';
export * from './caches.service.js';
export * from './redis.js';
