import pg from 'pg';
import { RoundTrip } from '../round-trip.js';
import { IDLE_TRANSACTION_LIMIT } from './idle-transactions.js';
import { PRIMARY_CHECK } from './primary-only.js';

type Callback = (error: Error | undefined, result: unknown) => void;

/** The part of the driver's `Submittable` contract that its types leave out. */
interface Query extends pg.Submittable {
  name?: string;
  text?: string;
  values?: unknown[];
  handleCommandComplete(...args: unknown[]): void;
}

/**
 * A connection through a pooler in transaction mode. Each transaction may get another session, on
 * another server, so no statement is named, and each transaction brings its own checks and settings.
 */
export class SessionlessClient extends pg.Client {
  // One signature for all of the driver's overloads.
  override query(config: unknown, values?: unknown, callback?: unknown): never {
    if (typeof values === 'function') return this.query(config, undefined, values);
    const query =
      config instanceof RoundTrip
        ? Object.assign(config, { namesStatements: false })
        : Object.assign(new pg.Query(config as string, values as unknown[]), { name: undefined });
    const send = (done: Callback): void => this.send(query as Query, done);
    if (callback) return send(callback as Callback) as never;
    return new Promise((resolve, reject) =>
      send((error, result) => (error ? reject(error) : resolve(result))),
    ) as never;
  }

  /** What opens a transaction travels in front of the query, and its answers are kept from it. */
  private send(query: Query, callback: Callback): void {
    const submit = query.submit.bind(query);
    const complete = query.handleCommandComplete.bind(query);
    let ours = 0;
    query.submit = (connection) => {
      connection.stream.cork();
      if (this.getTransactionStatus() === 'I') ours = prefix(query, connection);
      process.nextTick(() => connection.stream.uncork());
      return submit(connection);
    };
    query.handleCommandComplete = (...args) => (ours-- > 0 ? undefined : complete(...args));
    super.query(query as unknown as pg.QueryConfig, callback);
  }
}

/** @returns how many statements it put in front */
function prefix(query: Query, connection: pg.Connection): number {
  if (query.text && !query.values?.length) {
    // If the text starts a transaction, that takes the setting over.
    const statements = [...PRIMARY_CHECK, `SET LOCAL ${IDLE_TRANSACTION_LIMIT}`];
    query.text = [...statements, query.text].join('; ');
    return statements.length;
  }
  for (const text of PRIMARY_CHECK) {
    connection.parse({ name: '', text, types: [] }, true);
    connection.bind({}, true);
    connection.execute(null, true);
  }
  return PRIMARY_CHECK.length;
}

/** Whether two connections get anything other than one server process each. */
export async function sharesSessions(connection: pg.ClientConfig): Promise<boolean> {
  const clients = [new pg.Client(connection), new pg.Client(connection)];
  try {
    for (const client of clients) await client.on('error', () => undefined).connect();
    const seen = clients.map(() => new Set<number | undefined>());
    for (const at of [0, 0, 1, 1, 0, 1]) {
      const result = await clients[at]?.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
      seen[at]?.add(result?.rows[0]?.pid);
    }
    const pids = seen.flatMap((set) => [...set]);
    return pids.length !== 2 || pids[0] === pids[1];
  } finally {
    for (const client of clients) void client.end();
  }
}
