import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { queryServer } from '../../test/support/stores.js';

/** Has the release restore its backup into PostgreSQL and serve from it, then dumps that database. */
export async function dumpThroughPostgres(release, backupFile, serverUrl, MASTER_KEY) {
  const name = `doorwell_release_${randomBytes(6).toString('hex')}`;
  const DATABASE_URL = Object.assign(new URL(serverUrl), { pathname: name }).href;
  await queryServer(serverUrl, `CREATE DATABASE ${name}`);
  try {
    release.command(['restore', backupFile], { DATABASE_URL, MASTER_KEY });
    await release.serve({ DATABASE_URL, MASTER_KEY });
    const flags = ['--inserts', '--no-owner', '--no-privileges'];
    const dump = execFileSync('pg_dump', [...flags, DATABASE_URL], { maxBuffer: Infinity });
    // Without these two commands of psql's own, any client can run it.
    return dump.toString().replace(/^\\(un)?restrict .*\n/gm, '');
  } finally {
    await queryServer(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`);
  }
}
