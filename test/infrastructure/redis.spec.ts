import { eventually, ok } from '../support/client.js';
import { freePort } from '../support/stores.js';
import { hostsOf, startCluster, startSentinel } from './redis-groups.js';
import { healthOf, MAILING, useSite } from './site.js';

const site = useSite();

async function twoNodes(REDIS_URL) {
  const env = { DATABASE_URL: await site.newDatabase(), REDIS_URL, RATE_LIMITS: 'on' };
  return Promise.all([site.node(env).start(), site.node(env).start()]);
}

/** What one node counts and loads, the other knows. @returns the application */
async function expectSharing(one, two) {
  const rate_limits = { login: { limit: 4, window_seconds: 600 } };
  const app = await one.newApp({ settings: { ...MAILING.settings, rate_limits } });
  const { email, password } = await app.register();
  const statuses = [];
  for (const node of [one, two, one, two, one]) {
    const reply = await node.anonymous.at(app.path).post('users/login', { email, password });
    statuses.push(reply.body.error?.code ?? reply.status);
  }
  expect(statuses).toEqual([200, 200, 200, 200, 'RATE_LIMIT_EXCEEDED']);

  const check = (node, user_id) =>
    ok(
      node.anonymous
        .at(app.path)
        .with({ 'x-api-key': app.key })
        .post('authz/check', { user_id, permission: 'posts:read' }),
    );
  await app.grant('ada', ['posts:read']);
  await check(two, 'bob');
  expect(await check(one, 'ada')).toMatchObject({ allowed: true, cached: false });
  await healthOf(one);
  expect(await check(two, 'ada')).toMatchObject({ allowed: true, cached: true });
  return app;
}

describe('Redis Cluster', () => {
  const QUEUE_KEY = 'doorwell:{queue}:outbox:id';

  test('carries limits, permission sets and jobs, and the loss of a node stops nothing', async () => {
    const cluster = await startCluster(site);
    const [one, two] = await twoNodes(`redis+cluster://${hostsOf(cluster)}`);

    const app = await expectSharing(one, two);
    const slot = await cluster[0].call('CLUSTER', 'KEYSLOT', QUEUE_KEY);
    const holder = cluster[Math.floor(slot / 5462)];
    await site.untilQueued(app, holder, QUEUE_KEY);
    expect(await healthOf(one)).toEqual({ database: 'up', redis: 'up' });
    expect(await two.stop()).toBe(0);

    await holder.stop();
    await app.register();
    await site.mailThrough(app);
    expect(await one.stop()).toBe(0);
  });

  test('behind a plain URL is named in the log, and mail goes out', async () => {
    const [{ url }] = await startCluster(site);
    const node = await site
      .node({ DATABASE_URL: await site.newDatabase(), REDIS_URL: url })
      .start();

    await node.child.waitFor('start REDIS_URL with redis+cluster://');
    await site.mailThrough(await node.newApp(MAILING));
  });
});

describe('Sentinel', () => {
  test('leads to the primary, and to the replica that replaces a frozen one', async () => {
    const login = ['--requirepass', 'a/b', '--masterauth', 'a/b', '--repl-diskless-sync-delay', 0];
    const primary = await site.redis(...login);
    const replica = await site.redis(...login, '--replicaof', '127.0.0.1', primary.port);
    for (const redis of [primary, replica]) redis.clientOptions = { password: 'a/b', db: 2 };
    await replica.child.waitFor('Finished with success');
    const sentinel = await startSentinel(
      site,
      primary,
      'sentinel auth-pass main a/b',
      'requirepass watchword',
    );
    const hosts = hostsOf([{ port: await freePort() }, sentinel]);
    const [one, two] = await twoNodes(
      `redis+sentinel://:a%2Fb@${hosts}/main/2?sentinel_password=watchword`,
    );
    await site.untilQueued(await expectSharing(one, two), primary);

    primary.child.process.kill('SIGSTOP');
    await sentinel.child.waitFor('+switch-master');
    for (const node of [one, two]) {
      await eventually(async () => (await healthOf(node)).redis === 'up');
    }

    await site.untilQueued(await expectSharing(one, two), replica);
    expect(await Promise.all([one.stop(), two.stop()])).toEqual([0, 0]);
  });
});

test.each(['redis+sentinel://HOST/main', 'redis+cluster://HOST'])(
  'with nobody at %s, a node starts, sends mail and stops',
  async (form) => {
    const REDIS_URL = form.replace('HOST', `127.0.0.1:${await freePort()}`);
    const node = await site.node({ DATABASE_URL: await site.newDatabase(), REDIS_URL }).start();

    await site.mailThrough(await node.newApp(MAILING));

    expect(await healthOf(node)).toEqual({ database: 'up', redis: 'down' });
    expect(await node.stop()).toBe(0);
  },
);

test('a Redis that evicts, or that is full, is named in the log', async () => {
  const redis = await site.redis('--maxmemory-policy', 'allkeys-lru');
  const env = { DATABASE_URL: await site.newDatabase(), REDIS_URL: redis.url };
  const node = await site.node(env).start();
  await node.child.waitFor('set its maxmemory-policy to noeviction');

  await redis.call('CONFIG', 'SET', 'maxmemory-policy', 'noeviction', 'maxmemory', '1');
  await site.mailThrough(await node.newApp(MAILING));

  expect(node.child.output).toContain('Raise maxmemory');
  expect(await healthOf(node)).toEqual({ database: 'up', redis: 'down' });
});
