import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Cli } from '../support/cli.js';
import { createStores, queryServer } from '../support/stores.js';
import { unpack } from './directory-archive.js';

/** An upgrade needs no first operator, and one made now would hide the loss of the stored one. */
async function emptyStores(release) {
  const { env, drop } = await createStores();
  const { masterKey } = release.json('secrets.json');
  return { env: { ...env, ADMIN_EMAIL: '', ADMIN_PASSWORD: '', MASTER_KEY: masterKey }, drop };
}

function emptyDirectory() {
  const DATA_DIR = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-released-'));
  const drop = () => fs.rmSync(DATA_DIR, { recursive: true, force: true });
  return { env: { DATA_DIR, RATE_LIMITS: 'off' }, drop };
}

/** For each form: the stores that it goes into, and how an operator would put it there. */
export const STORED_FORMS = Object.entries({
  'embedded directory': {
    create: emptyDirectory,
    fill: (release, env) => unpack(release.unzipped('embedded.br'), env.DATA_DIR),
  },
  'backup file': {
    create: emptyStores,
    fill: (release, env) => new Cli(env).text('restore', release.file('backup.gz')),
  },
  ...(process.env.TEST_DATABASE_URL && {
    'PostgreSQL dump': {
      create: emptyStores,
      fill: (release, env) =>
        queryServer(env.DATABASE_URL, release.unzipped('postgres.sql.br').toString()),
    },
  }),
});
