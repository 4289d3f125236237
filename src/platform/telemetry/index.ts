export * from './logger.js';
export type * from './metric.js';
export * from './metrics.service.js';
