import { execFile } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { ok, race } from '../support/client.js';
import { queryServer } from '../support/stores.js';
import { MAILING, refusedStart, useSite } from './site.js';

const CLI = fileURLToPath(new URL('../../dist/src/cli/bin.js', import.meta.url));
// Fewer sessions than a node has connections, and another one for each transaction.
const CROWDED = { pool_mode: 'transaction', default_pool_size: 4, server_round_robin: 1 };

const site = useSite();

const doorwell = (env, ...args) =>
  promisify(execFile)(process.execPath, [CLI, ...args], { env, cwd: process.env.TEST_RUN_DIR });

/** Sign-ins, refreshes, writes, checks and lists, twelve at a time. */
async function work(app) {
  const { tally } = await race(12, async () => {
    const user = await app.newUser();
    let { refresh_token } = user;
    for (let round = 0; round < 4; round++) {
      await app.grant(user.id, [`posts:edit${round}`]);
      expect(await app.can(user.id, `posts:edit${round}`)).toBe(true);
      ({ refresh_token } = await ok(app.public.post('users/token/refresh', { refresh_token })));
      await ok(app.backend.get('roles'));
    }
    return app.login(user);
  });
  expect(tally).toEqual({ 200: 12 });
  await site.mailThrough(app);
}

test('in session mode, a node without Redis keeps its queue in the database', async () => {
  const url = await site.newDatabase();
  const DATABASE_URL = await site.pooler(url, { pool_mode: 'session' });
  const node = await site.node({ DATABASE_URL }).start();

  await work(await node.newApp(MAILING));

  expect(await queryServer(url, 'SELECT FROM bullmq.event')).not.toEqual([]);
  expect(await node.stop()).toBe(0);
});

test('in session mode, a pooler with too few sessions stops the start', async () => {
  const settings = { pool_mode: 'session', default_pool_size: 1 };
  const node = site.node({ DATABASE_URL: await site.pooler(await site.newDatabase(), settings) });

  expect(await refusedStart(node)).toContain('no server connection to spare');
});

test.each([{ pool_mode: 'transaction' }, CROWDED])(
  'with %j and no DATABASE_POOL_MODE, the start names that setting',
  async (settings) => {
    const node = site.node({ DATABASE_URL: await site.pooler(await site.newDatabase(), settings) });

    expect(await refusedStart(node)).toContain('Set DATABASE_POOL_MODE=transaction');
  },
);

test.each(['with', 'without'])(
  'in transaction mode %s Redis, two nodes start together, serve, and leave nothing in a session',
  async (redis) => {
    const url = await site.newDatabase();
    const env = {
      DATABASE_URL: await site.pooler(url, CROWDED),
      DATABASE_POOL_MODE: 'transaction',
      REDIS_URL: redis === 'with' ? (await site.redis()).url : '',
    };
    const nodes = await Promise.all([site.node(env).start(), site.node(env).start()]);
    await queryServer(
      url,
      `ALTER TABLE roles ADD idle_limit text
       DEFAULT current_setting('idle_in_transaction_session_timeout')`,
    );

    await Promise.all(nodes.map(async (node) => work(await node.newApp(MAILING))));

    expect(
      await queryServer(url, `SELECT DISTINCT idle_limit FROM roles WHERE name LIKE 'role-%'`),
    ).toEqual([{ idle_limit: '20s' }]);
    for (const node of nodes) {
      expect(await node.stop()).toBe(0);
      expect(node.child.output).not.toMatch(/"level":("error"|50)/);
    }
    for (let session = 0; session < CROWDED.default_pool_size; session++) {
      const left = await queryServer(
        env.DATABASE_URL,
        `SELECT name FROM pg_prepared_statements
         UNION ALL SELECT name FROM pg_settings
           WHERE source = 'session' AND setting <> reset_val AND name <> 'application_name'
         UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory'
         UNION ALL SELECT pg_listening_channels()`,
      );
      expect(left).toEqual([]);
    }
  },
);

test('in transaction mode, the command line migrates, backs up and restores', async () => {
  const through = async () => ({
    DATABASE_URL: await site.pooler(await site.newDatabase(), CROWDED),
    DATABASE_POOL_MODE: 'transaction',
    MASTER_KEY: site.masterKey,
  });
  const [source, copy] = [await through(), await through()];
  const file = path.join(process.env.TEST_RUN_DIR, 'pooled.backup');

  await doorwell(source, 'migrate', 'up');
  const app = await (await site.node(source).start()).newApp();
  const { email, password } = await app.register();
  await doorwell(source, 'backup', file);
  await doorwell(copy, 'restore', file);

  const restored = await site.node(copy).start();
  await ok(restored.anonymous.at(app.path).post('users/login', { email, password }));
});
