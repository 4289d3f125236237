import { createPostgresBackend, type QueueOptions, setDefaultBackendFactory } from 'bullmq';
import type { PoolConfig } from 'pg';
import { reconnectDelay } from '../cache/index.js';
import type { Settings } from '../config/index.js';

/** Puts BullMQ on Redis if there is one, and otherwise on the database. */
export function queueOptions(settings: Settings, database: PoolConfig): QueueOptions {
  if (settings.redisUrl) {
    setDefaultBackendFactory(undefined);
    return {
      prefix: `${settings.redisPrefix}:queue`,
      connection: { url: settings.redisUrl, retryStrategy: reconnectDelay },
    };
  }
  setDefaultBackendFactory(createPostgresBackend);
  return { connection: { ...database, max: 4, migrate: true } };
}
