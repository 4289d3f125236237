import type { QueryRunner } from 'typeorm';

/** Released migrations use this file, and the outbox stores this shape: only add to either. */
export interface OnlineIndex {
  name: string;
  table: string;
  /** What follows the table's name in `CREATE INDEX`. */
  definition: string;
  /** An index that is dropped once this one serves. */
  replaces?: string;
}

/** A table this small is indexed in a moment. */
const SMALL_TABLE_BYTES = 8 * 1024 * 1024;

/**
 * A migration's own `CREATE INDEX` stops writes to the table until the upgrade commits. So the
 * indexes of large tables are left to `IndexBuilder`, which makes them while the server runs.
 */
export async function addIndexes(runner: QueryRunner, indexes: OnlineIndex[]): Promise<void> {
  const later = [];
  for (const index of indexes) {
    const [{ bytes }] = (await runner.query('SELECT pg_relation_size($1) AS bytes', [
      index.table,
    ])) as [{ bytes: string }];
    if (Number(bytes) > SMALL_TABLE_BYTES) later.push(index);
    else await build(runner, index);
  }
  if (later.length === 0) return;
  await runner.query(
    `INSERT INTO outbox (topic, lane, payload, due_at) VALUES ('index', 'index', $1, now())`,
    [JSON.stringify({ indexes: later })],
  );
}

/** @param replaced the indexes that these replaced */
export async function removeIndexes(
  runner: QueryRunner,
  indexes: OnlineIndex[],
  replaced: OnlineIndex[],
): Promise<void> {
  for (const { name } of indexes) {
    await runner.query(`DELETE FROM outbox WHERE topic = 'index' AND payload @> $1`, [
      JSON.stringify({ indexes: [{ name }] }),
    ]);
    await runner.query(`DROP INDEX IF EXISTS ${name}`);
  }
  for (const index of replaced) await build(runner, index);
}

async function build(
  runner: QueryRunner,
  { name, table, definition, replaces }: OnlineIndex,
): Promise<void> {
  await runner.query(`CREATE INDEX IF NOT EXISTS ${name} ON ${table} ${definition}`);
  if (replaces) await runner.query(`DROP INDEX IF EXISTS ${replaces}`);
}
