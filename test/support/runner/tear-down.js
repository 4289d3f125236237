import fs from 'node:fs';
import pg from 'pg';

/** Such as the templates, which outlive the file that made them. */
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

export default async function tearDown() {
  const { TEST_RUN_NAME, TEST_RUN_DIR, TEST_DATA_DIR, TEST_DATABASE_URL } = process.env;
  for (const directory of [TEST_RUN_DIR, TEST_DATA_DIR])
    fs.rmSync(directory, { recursive: true, force: true });
  if (TEST_DATABASE_URL) await dropDatabases(TEST_DATABASE_URL, `${TEST_RUN_NAME}_`);
}
