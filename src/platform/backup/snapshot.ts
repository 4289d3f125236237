import type { DataSource } from 'typeorm';
import { StartupError } from '../config/index.js';
import type { Sql } from '../database/index.js';
import { type Bytes, encode } from './archive.js';
import {
  BareSql,
  KEY_TABLE,
  listTables,
  MIGRATION_TABLE,
  prepareSession,
  quote,
  type Table,
} from './catalog.js';
import type { BackupRecord, Rows, Summary } from './records.js';

const BATCH_BYTES = 2 * 1024 * 1024;

/** Hands `save` the whole database as it was at one instant. Writers carry on meanwhile. */
export async function backUp(
  dataSource: DataSource,
  save: (bytes: Bytes) => Promise<void>,
): Promise<Summary> {
  const known = await dataSource.transaction((manager) => listTables(new BareSql(manager)));
  if (!known.some(({ name }) => name === KEY_TABLE)) {
    throw new StartupError(
      'This database holds no Doorwell data. Check DATABASE_URL and DATA_DIR.',
    );
  }
  return dataSource.transaction('REPEATABLE READ', async (manager) => {
    const sql = new BareSql(manager);
    await prepareSession(sql);
    // The snapshot begins with the first query. Locking before it keeps migrations out of it.
    await sql.execute(`LOCK ${known.map(({ name }) => quote(name)).join()} IN ACCESS SHARE MODE`);
    const summary = { createdAt: new Date().toISOString(), rows: 0 };
    await save(encode(readAll(sql, summary)));
    return summary;
  });
}

async function* readAll(sql: Sql, summary: Summary): AsyncGenerator<BackupRecord> {
  const applied = await sql.rows<{ name: string }>(
    `SELECT name FROM ${MIGRATION_TABLE} ORDER BY id`,
  );
  yield {
    type: 'header',
    createdAt: summary.createdAt,
    migrations: applied.map(({ name }) => name),
  };

  for (const table of await listTables(sql)) {
    if (table.name === MIGRATION_TABLE) continue;
    for await (const batch of readTable(sql, table)) {
      summary.rows += batch.rows.length;
      yield batch;
    }
  }

  // Sequences are outside any snapshot. Read last, they are past every value in it.
  const sequences = await sql.rows<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename <> $1`,
    [`${MIGRATION_TABLE}_id_seq`],
  );
  const lastValues = Object.fromEntries(sequences.map(({ name, value }) => [name, value]));
  yield { type: 'sequences', lastValues };
}

async function* readTable(sql: Sql, table: Table): AsyncGenerator<Rows> {
  const columns = Object.keys(table.columns);
  const texts = columns.map((column) => `${quote(column)}::text`).join();
  const select = `SELECT json_build_array(${texts}) AS fields FROM ${quote(table.name)}`;

  // Rows run from a few bytes to an icon, so the widest decides how many fit in memory at once.
  const widest = await sql.row<{ bytes: number | null }>(
    `SELECT max(octet_length(fields::text)) AS bytes FROM (${select}) all_rows`,
  );
  if (!widest?.bytes) return;
  const fetch = `FETCH ${Math.ceil(BATCH_BYTES / widest.bytes)} FROM backup`;

  await sql.execute(`DECLARE backup NO SCROLL CURSOR FOR ${select}`);
  for (;;) {
    const batch = await sql.rows<{ fields: (string | null)[] }>(fetch);
    if (batch.length === 0) break;
    yield { type: 'rows', table: table.name, columns, rows: batch.map(({ fields }) => fields) };
  }
  await sql.execute('CLOSE backup');
}
