import type { QueueOptions } from 'bullmq';
import pg from 'pg';
import type { DataSource } from 'typeorm';
import { RedisConnection } from './cache/index.js';
import type { Settings } from './config/index.js';
import { openKeyring, type Secrets } from './crypto/index.js';
import {
  applyMigrations,
  ChangeFeed,
  createDataSource,
  Database,
  explainFailure,
  type Migration,
  serverConnection,
  watchServer,
  withStartupLock,
} from './database/index.js';
import { openQueue } from './queue/index.js';
import type { Logger } from './telemetry/index.js';

const FEED_TIMEOUT_MS = 10_000;

const cannotConnect = explainFailure('Cannot connect to DATABASE_URL');

type Closers = (() => unknown)[];

/** Everything that holds data. Opened before the application starts and closed after it stops. */
export interface Stores {
  /** For a connection of one's own, which nothing watches or cuts off. */
  connection: pg.PoolConfig;
  database: Database;
  changes: ChangeFeed;
  redis: RedisConnection;
  /** Absent where BullMQ cannot run. */
  queue?: QueueOptions;
  secrets: Secrets;
  close(): Promise<void>;
}

export interface StoreOptions {
  settings: Settings;
  logger: Logger;
  migrations: Migration[];
  /** The embedded database has died, and only a restart brings it back. */
  onFailure?: (error: Error) => void;
}

/** The database alone, with its schema as it was found. */
export interface BareDatabase {
  connection: pg.PoolConfig;
  dataSource: DataSource;
  close(): Promise<void>;
}

/** For backups and migrations, which no watchdog or time limit may cut off. */
export function openDatabase(options: StoreOptions): Promise<BareDatabase> {
  return openInOrder(async (closers) => {
    const connection = await reachDatabase(options, closers);
    return { connection, dataSource: await openDataSource(options, connection, closers) };
  });
}

/** Opens every store, and brings the schema up to date. */
export function openStores(options: StoreOptions): Promise<Stores> {
  const { settings, logger } = options;
  return openInOrder(async (closers) => {
    const connection = await reachDatabase(options, closers);
    let pool = connection;
    if (settings.databaseUrl) {
      const server = await watchServer(settings, logger).catch(cannotConnect);
      closers.push(() => server.close());
      pool = server.pool;
    }

    const dataSource = await openDataSource(options, pool, closers);
    const secrets = await withStartupLock(dataSource, async (manager) => {
      await applyMigrations(manager);
      return openKeyring(manager, settings);
    });

    // Every request waits on this connection, so a silent server must not hold it for long.
    const feedPool = new pg.Pool({ ...pool, max: 1, query_timeout: FEED_TIMEOUT_MS });
    closers.push(() => feedPool.end());
    const changes = new ChangeFeed(feedPool.on('error', warnOfLoss(logger)));
    await changes.catchUp().catch(cannotConnect);

    const redis = new RedisConnection(settings, logger);
    closers.push(() => redis.close());
    await redis.open();

    const queue = await openQueue(settings, pool);
    closers.push(() => queue?.close());

    const database = new Database(dataSource, changes);
    return { connection, database, changes, redis, queue: queue?.options, secrets };
  });
}

/** The one place that chooses between the embedded database and a server. */
async function reachDatabase(
  { settings, onFailure }: StoreOptions,
  closers: Closers,
): Promise<pg.PoolConfig> {
  if (settings.databaseUrl) return serverConnection(settings);
  // Imported here, so that a deployment on PostgreSQL never loads it.
  const { startEmbeddedDatabase } = await import('./database/embedded/index.js');
  const embedded = await startEmbeddedDatabase(settings.dataDir, { onFailure }).catch(
    explainFailure('Cannot open the embedded database'),
  );
  closers.push(() => embedded.stop());
  return embedded.connection;
}

async function openDataSource(
  { settings, logger, migrations }: StoreOptions,
  pool: pg.PoolConfig,
  closers: Closers,
): Promise<DataSource> {
  const sized = { ...pool, max: settings.databasePoolSize };
  const dataSource = createDataSource(sized, migrations, warnOfLoss(logger));
  await dataSource.initialize().catch(cannotConnect);
  closers.push(() => dataSource.destroy());
  return dataSource;
}

/** What `open` adds to `closers` is closed in reverse: by `close`, or at once if it throws. */
async function openInOrder<T>(
  open: (closers: Closers) => Promise<T>,
): Promise<T & { close(): Promise<void> }> {
  const closers: Closers = [];
  const close = async (): Promise<void> => {
    while (closers.length > 0) await closers.pop()?.();
  };
  try {
    return { ...(await open(closers)), close };
  } catch (error) {
    await close();
    throw error;
  }
}

function warnOfLoss(logger: Logger): (error: Error) => void {
  return (err) => logger.warn({ err }, 'Lost a database connection');
}
