import fs from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { eventually, ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { healthOf, MAILING, untilReady, useSite } from './site.js';

const site = useSite();

/** Starts a write that waits for a lock, in the middle of its transaction. */
async function blockedWrite(url, app) {
  const holder = new pg.Client(url).on('error', () => undefined);
  await holder.connect();
  site.after(() => holder.end());
  await holder.query('BEGIN; LOCK roles IN EXCLUSIVE MODE');
  const name = unique('role');
  const reply = app.backend.post('roles', { name, display_name: name, permissions: ['a:read'] });
  const hasWaited = (seconds) =>
    eventually(async () => {
      const waiting = await site.postgres.sql(
        `SELECT FROM pg_stat_activity
         WHERE wait_event_type = 'Lock' AND query_start < now() - make_interval(secs => $1)`,
        [seconds],
      );
      return waiting.length > 0;
    });
  await hasWaited(0);
  return { reply, hasWaited, release: () => holder.query('COMMIT') };
}

describe('PostgreSQL', () => {
  test.each(['none', 'transaction'])(
    'frozen, with the pooler mode %s: requests under way get 503, and the node recovers',
    async (mode) => {
      const url = await site.newDatabase();
      const node = await site.node(await site.reach(url, mode)).start();
      const app = await node.newApp(MAILING);
      const write = await blockedWrite(url, app);

      const thaw = await site.postgres.freeze();
      site.after(thaw);

      expect(await write.reply).toBeRefused(503, 'SERVICE_UNAVAILABLE');
      const next = await app.backend.get('roles');
      expect(next).toBeRefused(503, 'SERVICE_UNAVAILABLE');
      // It was turned away for what the node knew, and not by a time limit of its own.
      const isItsFailure = (line) =>
        line.includes(next.body.error.request_id) && line.includes('Request failed');
      expect(await eventually(() => node.child.output.split('\n').find(isItsFailure))).toContain(
        'has not answered for 5 seconds',
      );
      expect(await node.anonymous.get('/ready')).toBeRefused(503, 'SERVICE_UNAVAILABLE');

      thaw();
      await write.release();
      await untilReady(node);
      await site.mailThrough(app);
    },
  );

  test('connections to a server that vanished are given up, though its address answers again', async () => {
    const url = await site.newDatabase();
    const link = await site.link(url);
    const node = await site.node({ DATABASE_URL: link.url }).start();
    const app = await node.newApp(MAILING);
    const write = await blockedWrite(url, app);

    link.mute();

    expect(await write.reply).toBeRefused(503, 'SERVICE_UNAVAILABLE');
    await untilReady(node);
    await site.mailThrough(app);
  });

  test('a slow statement on a server that answers is left alone', async () => {
    const url = await site.newDatabase();
    const node = await site.node({ DATABASE_URL: url }).start();
    const write = await blockedWrite(url, await node.newApp());

    await write.hasWaited(8);
    await write.release();

    await ok(write.reply);
  });
});

test('a frozen Redis is given up with no request to show it, and is used again later', async () => {
  const redis = await site.redis();
  const env = { DATABASE_URL: await site.newDatabase(), REDIS_URL: redis.url, RATE_LIMITS: 'on' };
  const node = await site.node(env).start();
  const app = await node.newApp(MAILING);
  const user = await app.register();
  await site.untilQueued(app, redis);
  const kept = async () => [
    (await redis.call('KEYS', 'doorwell:limit:*')).sort(),
    await redis.call('GET', 'doorwell:queue:outbox:id'),
  ];
  const before = await kept();

  redis.child.process.kill('SIGSTOP');
  await node.child.waitFor('Redis does not answer');
  await ok(app.login(user));
  await site.mailThrough(app);
  expect(await healthOf(node)).toEqual({ database: 'up', redis: 'down' });
  redis.child.process.kill('SIGCONT');
  await eventually(async () => (await healthOf(node)).redis === 'up');

  // Whatever had been sent, and so waited for, Redis would have carried out by now.
  expect(await kept()).toEqual(before);
  await site.untilQueued(app, redis);
});

test('a full disk under the embedded database shows in /health, until there is room', async () => {
  const disk = fs.mkdtempSync(path.join(process.env.TEST_RUN_DIR, 'disk-'));
  const node = site.node({ DATA_DIR: path.join(disk, 'data') });
  // A small file system that only this process has, and that goes with it.
  const mount = `mount -t tmpfs -o size=200m tmpfs "${disk}" && exec "$@"`;
  node.launcher = ['unshare', '--map-root-user', '--mount', 'sh', '-c', mount, 'sh'];
  const app = await (await node.start()).newApp();
  expect(await healthOf(node)).toEqual({ database: 'up', redis: 'unused' });

  const ballast = `/proc/${node.child.process.pid}/root${disk}/ballast`;
  expect(() => fs.writeFileSync(ballast, Buffer.alloc(200 * 2 ** 20))).toThrow('ENOSPC');

  expect(await ok(node.anonymous.get('/health'))).toEqual({
    status: 'degraded',
    stores: { database: 'down', redis: 'unused' },
  });
  await ok(node.anonymous.get('/ready'));

  fs.rmSync(ballast);
  expect(await healthOf(node)).toEqual({ database: 'up', redis: 'unused' });
  await app.newUser();
});
