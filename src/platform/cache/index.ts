export * from './cache.js';
export * from './caches.service.js';
export * from './redis-client.js';
export * from './redis.js';
