// A process of its own around the embedded database: child.js MODE DATA_DIR
import fs from 'node:fs';
import pg from 'pg';
import { startEmbeddedDatabase } from '../../../dist/src/platform/database/embedded/index.js';

const [mode, dataDir] = process.argv.slice(2);
const say = (line) => process.stdout.write(`${line}\n`);

const modes = {
  hold: () => say('started'),

  async write(client) {
    await client.query('CREATE TABLE IF NOT EXISTS writes (id serial PRIMARY KEY)');
    for (;;) say((await client.query('INSERT INTO writes DEFAULT VALUES RETURNING id')).rows[0].id);
  },

  async countSyncs(client, database) {
    const walSyncs = () =>
      fs.readFileSync(process.env.FSYNC_LOG, 'utf8').match(/pg_wal.\w{24}$/gm).length;
    await client.query('CREATE TABLE writes (id serial)');
    for (let commit = 0; commit < 20; commit++) {
      const before = walSyncs();
      await client.query('INSERT INTO writes DEFAULT VALUES');
      say(walSyncs() - before);
    }
    await database.stop();
  },

  async breakDisk(client) {
    fs.writeFileSync(`${process.env.FSYNC_LOG}.broken`, '');
    await client.query('CREATE TABLE writes (id serial)').then(
      () => say('acknowledged'),
      (error) => say(`query: ${error.message}`),
    );
  },

  async stop(client, database) {
    await client.query('BEGIN');
    await database.stop();
    say('stopped');
  },
};

const onFailure = (error) => say(`onFailure: ${error.message}`);
const database = await startEmbeddedDatabase(dataDir, { onFailure }).catch(
  (error) => void say(error.message),
);
if (database) {
  const client = new pg.Client(database.connection).on('error', () => undefined);
  await client.connect();
  await modes[mode](client, database);
}
