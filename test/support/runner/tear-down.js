import fs from 'node:fs';
import pg from 'pg';
import { deleteKeys } from '../redis-keys.js';

async function dropDatabases(url, prefix) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    const left = 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)';
    for (const { datname } of (await client.query(left, [prefix])).rows)
      await client.query(`DROP DATABASE ${datname} WITH (FORCE)`);
  } finally {
    await client.end();
  }
}

/** Templates and reused servers outlive the file that made them. */
export default async function tearDown() {
  const { TEST_RUN_NAME, TEST_RUN_DIR, TEST_DATA_DIR, TEST_DATABASE_URL, TEST_REDIS_URL } =
    process.env;
  for (const directory of [TEST_RUN_DIR, TEST_DATA_DIR])
    fs.rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  if (TEST_DATABASE_URL) await dropDatabases(TEST_DATABASE_URL, `${TEST_RUN_NAME}_`);
  if (TEST_REDIS_URL) await deleteKeys(TEST_REDIS_URL, `${TEST_RUN_NAME}_`);
}
