import {
  assertSchemaCompatibility,
  createPostgresBackend,
  DEFAULT_SCHEMA,
  LATEST_SCHEMA_VERSION,
  type QueueOptions,
  runMigrations,
  SchemaMigrationRequiredError,
  setDefaultBackendFactory,
} from 'bullmq';
import pg from 'pg';
import { createRedisClient } from '../cache/index.js';
import type { Settings } from '../config/index.js';
import { explainFailure } from '../database/index.js';

/** Longer than a worker's wait for its next job. */
const REDIS_SILENCE_MS = 15_000;
/** One of them listens for new jobs. */
const POOL_SIZE = 5;

export interface QueueConnection {
  options: QueueOptions;
  close(): unknown;
}

/**
 * Puts BullMQ on Redis if there is one, and otherwise on the database.
 * @returns nothing behind a pooler in transaction mode, where BullMQ has no session to listen in
 */
export async function openQueue(
  settings: Settings,
  database: pg.PoolConfig,
): Promise<QueueConnection | undefined> {
  if (settings.redisUrl) return onRedis(settings.redisUrl, settings.redisPrefix);
  if (settings.databasePoolMode === 'transaction') return undefined;
  return onDatabase(database).catch(
    explainFailure(`Cannot set up the job queue in the schema ${DEFAULT_SCHEMA}`),
  );
}

function onRedis(url: string, prefix: string): QueueConnection {
  setDefaultBackendFactory(undefined);
  const options = {
    maxRetriesPerRequest: null,
    socketTimeout: REDIS_SILENCE_MS,
    // BullMQ would send INFO, and never recover if an ACL denied it.
    skipVersionCheck: true,
  };
  const client = createRedisClient(url, options);
  client.on('error', () => undefined); // the queue reports it
  return {
    // BullMQ's scripts take several keys, which the braces keep in one slot of a Cluster.
    options: { connection: client, prefix: `${prefix}:${client.isCluster ? '{queue}' : 'queue'}` },
    close: () => client.disconnect(),
  };
}

async function onDatabase(database: pg.PoolConfig): Promise<QueueConnection> {
  setDefaultBackendFactory(createPostgresBackend);
  // A pool of BullMQ's own would send the search path as a start-up parameter, which poolers refuse.
  const onConnect = async (client: pg.ClientBase): Promise<void> => {
    await Promise.resolve(database.onConnect?.(client));
    await client.query(`SET search_path = ${DEFAULT_SCHEMA}`);
  };
  const pool = new pg.Pool({
    ...database,
    max: POOL_SIZE,
    onConnect: (client): unknown => onConnect(client),
  });
  pool.on('error', () => undefined); // the queue reports it
  await migrate(pool).catch(async (error: unknown) => {
    await pool.end();
    throw error;
  });
  return { options: { connection: pool }, close: () => pool.end() };
}

/** Only if need be, since even a migration with nothing to do takes the right to create schemas. */
async function migrate(pool: pg.Pool): Promise<void> {
  const client = await pool.connect();
  try {
    const version = await assertSchemaCompatibility(client).catch((error: unknown) => {
      if (error instanceof SchemaMigrationRequiredError) return 0;
      throw error;
    });
    if (version < LATEST_SCHEMA_VERSION) await runMigrations(client);
  } finally {
    client.release();
  }
}
