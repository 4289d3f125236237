export * from './logger.js';
export * from './metrics.service.js';
export * from './registry-loader.js';
