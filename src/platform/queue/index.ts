export * from './housekeeping.service.js';
export * from './queue-connection.js';
export * from './keyed-queue.js';
export * from './fair-queue.js';
export * from './fair-shares.js';
export * from './turns.js';
export * from './shared-commits.js';
export * from './contention.service.js';
