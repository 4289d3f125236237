import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { escapeLiteral, type Pool } from 'pg';
import { type Call, callOf, roundTrip } from '../round-trip.js';
import type { Sql } from '../sql.js';
import { ChangeHistory } from './change-history.js';
import type { Change } from './change.entity.js';

type Position = Pick<Change, 'number' | 'stamp'>;

/** A node further behind than this starts afresh, which is cheaper than reading it all. */
const MAX_BACKLOG = 10_000;

/**
 * Commits, and names what the transaction changed. It is one message, so the counter's row is
 * locked only while PostgreSQL commits, however slow or frozen this process is.
 * @param sharesFlush see `Transaction.shareFlush`
 */
export function commitSql(tags: ReadonlySet<string>, sharesFlush: boolean): string {
  if (tags.size === 0) return 'COMMIT';
  const stamp = randomUUID();
  const commit = `
    WITH counter AS (UPDATE change_counter SET number = number + 1 RETURNING number)
    INSERT INTO changes (number, stamp, tags)
    SELECT number, '${stamp}', ARRAY[${[...tags].map(escapeLiteral).join(', ')}] FROM counter; COMMIT`;
  if (!sharesFlush) return commit;
  // The log is flushed in order, so once this second, ordinary commit is on disk, the first is too.
  return `SET LOCAL synchronous_commit = off; ${commit};
    UPDATE changes SET created_at = created_at
    WHERE number = (SELECT number FROM changes WHERE stamp = '${stamp}' ORDER BY number DESC LIMIT 1)`;
}

/** With the number in its text it is planned once per change, and not on every read. */
const readFrom = ({ number }: Position): Call =>
  callOf({
    name: 'read-changes',
    text: `SELECT number, stamp, CASE WHEN number > ${number} THEN tags END AS tags
           FROM changes WHERE number >= ${number} ORDER BY number LIMIT ${MAX_BACKLOG}`,
  });

/**
 * Why no cache is ever stale. A writer names what it changed in its own transaction, and a request
 * waits for a read of those names that was sent after the request arrived. So whatever was
 * committed before a request is known to the node that serves it, with no message to lose.
 */
export class ChangeFeed {
  readonly history = new ChangeHistory();
  /** Reads are sent one after another, and numbered from 1. */
  readsSent = 0;
  lastReadDone = 0;
  private position: Position = { number: '0', stamp: '' };
  private reading?: Promise<void>;
  private nextRead?: Promise<void>;

  /** @param pool its own connection, so that a busy main pool does not hold up cached answers */
  constructor(private readonly pool: Pool) {}

  /** Names the last change that this node has read, in a way that other nodes can place. */
  get stamp(): string {
    return this.position.stamp;
  }

  /** Call before trusting a cache: the guard does for requests, the outbox for jobs. */
  catchUp(): Promise<void> {
    // A read that is under way was sent too early, so everyone who comes now shares the next.
    return (this.nextRead ??= this.readNext());
  }

  /** Lets the rest of a request see that request's own writes. */
  noteOwnCommit(tags: ReadonlySet<string>): void {
    if (tags.size > 0) this.history.record(tags);
  }

  /** Deletes from the old end only, and never the newest: a reader must find no gap. */
  async prune(sql: Sql): Promise<void> {
    await sql.execute(`
      DELETE FROM changes
      WHERE number < (SELECT max(number) FROM changes WHERE created_at < now() - interval '1 hour')`);
  }

  private async readNext(): Promise<void> {
    await this.reading?.catch(() => undefined);
    // The clients that the last read served may be back a turn later, and can share this one.
    await setImmediate();
    await setImmediate();
    this.nextRead = undefined;
    const number = ++this.readsSent;
    await (this.reading = this.read());
    this.lastReadDone = number;
  }

  private async read(): Promise<void> {
    const [result] = await roundTrip(this.pool, [readFrom(this.position)]);
    const rows = result?.records as Change[];
    // Our last change is gone or is another: it was pruned, or the database was restored.
    if (rows[0]?.stamp !== this.position.stamp || rows.length === MAX_BACKLOG) {
      return this.restart();
    }
    for (const change of rows.slice(1)) {
      this.history.record(change.tags, change.stamp);
      this.position = change;
    }
  }

  private async restart(): Promise<void> {
    const { rows } = await this.pool.query<Position>(
      'SELECT number, stamp FROM changes ORDER BY number DESC LIMIT 1',
    );
    if (!rows[0]) throw new Error('The changes table has lost its newest row');
    this.position = rows[0];
    this.history.restart(this.position.stamp);
  }
}
