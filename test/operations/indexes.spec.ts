import pg from 'pg';
import { addIndexes } from '../../migrations/online-indexes.js';
import { Database } from '../../src/platform/index.js';
import { eventually } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { onServer } from '../support/stores.js';

const doorwell = useDoorwell({});

const NEW = {
  table: 'notes',
  name: 'notes_new_idx',
  definition: '((100 / n))',
  replaces: 'notes_old_idx',
};

const indexes = async () =>
  (
    await doorwell.sql(
      `SELECT indexrelid::regclass || CASE WHEN indisvalid THEN '' ELSE ', unfinished' END AS name
     FROM pg_index WHERE indrelid = 'notes'::regclass ORDER BY 1`,
    )
  ).map(({ name }) => name);
const jobs = () => doorwell.sql(`SELECT attempts FROM outbox WHERE topic = 'index'`);
const isDone = async () => (await jobs()).length === 0;

/** @returns the indexes when the migration commits */
async function migrate() {
  return doorwell.get(Database).transaction(async (tx) => {
    await addIndexes(tx.manager.queryRunner, [NEW]);
    return (await tx.rows(`SELECT indexname FROM pg_indexes WHERE tablename = 'notes'`)).map(
      ({ indexname }) => indexname,
    );
  });
}

const grow = () =>
  doorwell.sql(`INSERT INTO notes SELECT n, repeat('x', 1000) FROM generate_series(1, 10000) n`);

beforeEach(async () => {
  await doorwell.sql('DROP TABLE IF EXISTS notes');
  await doorwell.sql('CREATE TABLE notes (n int, text text)');
  await doorwell.sql('CREATE INDEX notes_old_idx ON notes (n)');
});

test('a small table is indexed in the migration', async () => {
  expect([await migrate(), await jobs()]).toEqual([['notes_new_idx'], []]);
});

test('a large table is indexed afterwards, and a build that failed is made anew', async () => {
  await grow();
  await doorwell.sql('INSERT INTO notes VALUES (0)');
  expect(await migrate()).toEqual(['notes_old_idx']);
  await eventually(async () => (await jobs())[0].attempts > 0);
  expect(await indexes()).toContain('notes_old_idx');

  await doorwell.sql('DELETE FROM notes WHERE n = 0');
  await eventually(isDone);
  expect(await indexes()).toEqual(['notes_new_idx']);
});

onServer('writes go on during the build, which outlasts a restart', async () => {
  await grow();
  // A build waits for every transaction that has written to the table.
  const writer = new pg.Client(doorwell.env.DATABASE_URL);
  await writer.connect();
  try {
    await writer.query('BEGIN; INSERT INTO notes VALUES (1)');
    await migrate();
    await eventually(async () => (await indexes()).includes('notes_new_idx, unfinished'));
    await doorwell.sql('INSERT INTO notes VALUES (2)');
    await doorwell.restart();
    await eventually(async () => (await jobs())[0].attempts > 0);
  } finally {
    await writer.end();
  }
  await eventually(isDone);
  expect(await indexes()).toEqual(['notes_new_idx']);
});
