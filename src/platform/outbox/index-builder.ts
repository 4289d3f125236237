import pg from 'pg';
import type { Logger } from '../telemetry/index.js';
import type { Attempt, OutboxService, Topic } from './outbox.service.js';

/** As `migrations/online-indexes.ts` stores it. */
interface WantedIndex {
  name: string;
  table: string;
  definition: string;
  replaces?: string;
}

interface IndexJob {
  indexes: WantedIndex[];
}

interface State {
  /** Null if there is no such index. */
  isValid: boolean | null;
  isTableBusy: boolean;
}

const STATE = `
  SELECT (SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass($1)) AS "isValid",
    EXISTS (SELECT FROM pg_stat_progress_create_index
            WHERE relid = to_regclass($2) AND datname = current_database()) AS "isTableBusy"`;

/**
 * Builds the indexes that an upgrade has left for later, without stopping writes. As an outbox
 * message the job runs on one node at a time, and goes on elsewhere if that node stops.
 */
export class IndexBuilder implements Topic<IndexJob> {
  readonly name = 'index';
  /** For a month: the server works without them, but is slow. */
  readonly retryDelaysSeconds = [
    1,
    5,
    15,
    ...Array<number>(60).fill(60),
    ...Array<number>(720).fill(3600),
  ];

  /** @param connection for one of its own, as a build outlasts every timeout of the pool */
  constructor(
    outbox: OutboxService,
    private readonly connection: pg.ClientConfig,
    private readonly logger: Logger,
  ) {
    outbox.register(this);
  }

  async handle({ indexes }: IndexJob, { signal }: Attempt): Promise<void> {
    const client = new pg.Client(this.connection).on('error', () => undefined);
    const end = (): void => void client.end();
    signal.addEventListener('abort', end);
    try {
      await client.connect();
      for (const index of indexes) await this.build(client, index);
    } finally {
      signal.removeEventListener('abort', end);
      await client.end();
    }
  }

  private async build(client: pg.Client, index: WantedIndex): Promise<void> {
    const { name, table, definition, replaces } = index;
    const [state] = (await client.query<State>(STATE, [name, table])).rows;
    if (!state?.isValid) {
      // PostgreSQL goes on with the build of a node that has stopped.
      if (state?.isTableBusy) throw new Error(`Another index is being built on ${table}`);
      this.logger.info({ index: name }, 'Building an index');
      // A build that failed leaves an index that is kept up, and never used.
      await client.query(`DROP INDEX CONCURRENTLY IF EXISTS ${name}`);
      await client.query(`CREATE INDEX CONCURRENTLY ${name} ON ${table} ${definition}`);
      // Until then the planner knows nothing of an indexed expression.
      await client.query(`ANALYZE ${table}`);
    }
    if (replaces) await client.query(`DROP INDEX CONCURRENTLY IF EXISTS ${replaces}`);
  }
}
