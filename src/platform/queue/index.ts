export * from './housekeeping.js';
export * from './queue-connection.js';
