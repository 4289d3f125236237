import { setImmediate, setTimeout } from 'node:timers/promises';
import pg from 'pg';
import type { Engine } from './engine.js';
import type { Multiplexer } from './multiplexer.js';

const WAL_CHECK_INTERVAL_MS = 500;
const WAL_BYTES_PER_CHECKPOINT = 64 * 1024 * 1024;

const WAL_SINCE_CHECKPOINT =
  'SELECT pg_current_wal_insert_lsn() - redo_lsn FROM pg_control_checkpoint()';

/**
 * Autovacuum's rule in short: a tenth of the rows changed, or the transaction IDs are old.
 * TOAST tables and pg_statistic are never analysed, so their count of changes never falls.
 */
const TABLES_TO_VACUUM = `
  SELECT format('%I.%I', s.schemaname, s.relname)
  FROM pg_stat_all_tables s JOIN pg_class c ON c.oid = s.relid
  WHERE c.relpersistence <> 't' AND c.relkind IN ('r', 'm', 't') AND (
    s.n_dead_tup > 50 + 0.1 * c.reltuples
    OR (s.n_mod_since_analyze > 50 + 0.1 * c.reltuples AND c.relkind <> 't' AND c.relname <> 'pg_statistic')
    OR age(c.relfrozenxid) > current_setting('autovacuum_freeze_max_age')::int)`;

/** Does the work of the checkpointer and of autovacuum, which PGlite has no processes for. */
export class Maintenance {
  private stopped = false;

  constructor(
    private readonly engine: Engine,
    private readonly multiplexer: Multiplexer,
    intervalMs: number,
  ) {
    // A failure here is unhandled on purpose. It ends the worker, which reports it; carrying on
    // without checkpoints would fill the disk in silence.
    void this.every(intervalMs, () => this.tidy());
    void this.every(WAL_CHECK_INTERVAL_MS, () => this.limitWal());
  }

  stop(): void {
    this.stopped = true;
  }

  private async every(intervalMs: number, task: () => Promise<void>): Promise<void> {
    while (!this.stopped) {
      await setTimeout(intervalMs);
      await task();
    }
  }

  private async tidy(): Promise<void> {
    await this.inTurn(() => this.engine.query('SELECT pg_stat_force_next_flush()'));
    for (const table of (await this.inTurn(() => this.engine.query(TABLES_TO_VACUUM))) ?? []) {
      // Queries get their turn between two tables.
      await setImmediate();
      await this.inTurn(() => this.vacuum(table));
    }
    await this.inTurn(() => this.engine.query('CHECKPOINT'));
  }

  private vacuum(table: string): void {
    const stillExists = this.engine.query(
      `SELECT 1 WHERE to_regclass(${pg.escapeLiteral(table)}) IS NOT NULL`,
    );
    if (stillExists.length > 0) this.engine.query(`VACUUM ANALYZE ${table}`);
  }

  private async limitWal(): Promise<void> {
    await this.inTurn(() => {
      const [bytes] = this.engine.query(WAL_SINCE_CHECKPOINT);
      if (Number(bytes) > WAL_BYTES_PER_CHECKPOINT) this.engine.query('CHECKPOINT');
    });
  }

  private inTurn<T>(chore: () => T): Promise<T | undefined> {
    return this.multiplexer.betweenTransactions(() => (this.stopped ? undefined : chore()));
  }
}
