import pg from 'pg';
import {
  countsOf,
  ended,
  importsOf,
  manyUsers,
  OLD_PASSWORD,
  upload,
} from '../user-imports/support.js';
import { eventually, ok } from '../support/client.js';
import { ServerProcess } from '../support/processes.js';
import { createStores, queryServer } from '../support/stores.js';

let stores, first, second;

beforeAll(async () => {
  stores = await createStores();
  first = await new ServerProcess(stores.env).start();
  second = new ServerProcess({ ...stores.env, PUBLIC_URL: first.url });
});

afterAll(async () => {
  await Promise.all([first?.stop('SIGKILL'), second?.stop('SIGKILL')]);
  await stores.drop();
});

const sql = (text) => queryServer(stores.env.DATABASE_URL, text);

test('another node finishes an import whose node was killed in the middle of a batch', async () => {
  const app = await first.newApp();
  // An open transaction holds one address of the second batch, so the job waits there.
  const holder = new pg.Client(stores.env.DATABASE_URL);
  await holder.connect();
  await holder.query('BEGIN');
  await holder.query(`INSERT INTO users (organization_id, email) VALUES ($1, 'u700@example.com')`, [
    app.organizationId,
  ]);
  const job = await ok(upload(app, manyUsers(1200)));
  await eventually(async () => (await ok(importsOf(app).get(job.id))).created === 500);
  await first.stop('SIGKILL');
  await holder.end();

  await second.start();
  expect(countsOf(await ended(app, job, app.admin.on(second)))).toEqual([1200, 0, 0, 0]);
  expect(await sql('SELECT FROM user_import_batches')).toEqual([]);
  await ok(
    app.public
      .on(second)
      .post('users/login', { email: 'u700@example.com', password: OLD_PASSWORD }),
  );
});
