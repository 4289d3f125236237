import pg from 'pg';
import { type Settings, StartupError } from '../../config/index.js';
import type { Logger } from '../../telemetry/index.js';
import { IDLE_TRANSACTION_LIMIT } from './idle-transactions.js';
import { closeWhenReadOnly, PRIMARY_CHECK } from './primary-only.js';
import { SessionlessClient, sharesSessions } from './transaction-pooling.js';
import { Watchdog } from './watchdog.js';

const CONNECT_TIMEOUT_MS = 5000;
/** A prepared statement is missing, or is there already. */
const WRONG_SESSION_STATES = ['26000', '42P05'];
const POOL_MODE_MISSING =
  'DATABASE_URL leads to a pooler in transaction mode. Set DATABASE_POOL_MODE=transaction.';

/** How to reach `DATABASE_URL`, with no limit on what a connection may then do. */
export function serverConnection({ databaseUrl }: Settings): pg.PoolConfig {
  return {
    connectionString: databaseUrl,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    // Tells a connection that waits for an answer that its server's host is gone.
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_TIMEOUT_MS,
    application_name: 'doorwell',
  };
}

export interface WatchedServer {
  /** For every pool that serves requests or jobs. */
  pool: pg.PoolConfig;
  close(): void;
}

/** Keeps a node's pools on a primary that answers, directly or through a pooler. */
export async function watchServer(settings: Settings, logger: Logger): Promise<WatchedServer> {
  const connection = serverConnection(settings);
  const hasSessions = settings.databasePoolMode === 'session';
  if (hasSessions && (await sharesSessions({ ...connection, query_timeout: CONNECT_TIMEOUT_MS }))) {
    throw new StartupError(POOL_MODE_MISSING);
  }

  const watchdog = new Watchdog(connection, logger);
  async function onConnect(base: pg.ClientBase): Promise<void> {
    const client = base as pg.Client;
    closeWhenReadOnly(client, (why) => watchdog.closeAll(why));
    if (!hasSessions) return;
    client.connection.on('errorMessage', ({ code = '' }: pg.DatabaseError) => {
      if (WRONG_SESSION_STATES.includes(code)) logger.error(POOL_MODE_MISSING);
    });
    // A pooler with no session to spare lets a client in, and then leaves it waiting.
    const text = [...PRIMARY_CHECK, `SET ${IDLE_TRANSACTION_LIMIT}`].join('; ');
    await client.query({ text, query_timeout: CONNECT_TIMEOUT_MS } as pg.QueryConfig);
  }

  const Client = watchdog.watching(hasSessions ? pg.Client : SessionlessClient);
  return {
    pool: { ...connection, Client, onConnect: (client): unknown => onConnect(client) },
    close: () => watchdog.close(),
  };
}
