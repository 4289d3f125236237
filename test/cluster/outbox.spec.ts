import { Redis } from 'ioredis';
import { eventually, ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { RedisProcess, ServerProcess } from '../support/processes.js';
import { useReceiver } from '../support/receiver.js';
import { createStores, queryServer } from '../support/stores.js';

const receiver = useReceiver();
const redis = new RedisProcess();
let stores, node, second, app;

beforeAll(async () => {
  stores = await createStores();
  await redis.start();
  const env = { ...stores.env, REDIS_URL: redis.url, OUTBOUND_ALLOW_HOSTS: receiver.host };
  node = await new ServerProcess(env).start();
  second = new ServerProcess({ ...env, PUBLIC_URL: node.url });
});

beforeEach(async () => {
  app = await node.newApp();
});

afterAll(async () => {
  await Promise.all([node?.stop('SIGKILL'), second?.stop('SIGKILL'), redis.stop()]);
  await stores.drop();
});

const sql = (text) => queryServer(stores.env.DATABASE_URL, text);
const drained = () => eventually(async () => (await sql('SELECT FROM outbox')).length === 0);
const skipWaits = () => sql('UPDATE outbox SET due_at = now()');

async function onRedis(work) {
  const client = new Redis(redis.url);
  return work(client).finally(() => client.disconnect());
}

/** The last job's number: it rises with every message that goes through the queue. */
const jobCount = async () =>
  Number(await onRedis((client) => client.get(`${stores.env.REDIS_PREFIX}:queue:outbox:id`)));

/** A server that has not stopped after 9 s gives up and exits with 1. */
async function expectCleanStop() {
  expect({ code: await node.stop(), output: node.child.output }).toMatchObject({ code: 0 });
}

async function hangingDelivery() {
  const hook = (await receiver.subscribe(app)).hold();
  await app.newRole(['posts:read']);
  await hook.received();
  return hook;
}

async function expectSentAgain(hook) {
  await drained();
  expect(hook.requests.map(({ body }) => body)).toEqual(Array(2).fill(hook.requests[0].body));
  expect(await hook.deliveries()).toMatchObject([{ response_status: 200 }]);
}

test('two nodes deliver each message once', async () => {
  await second.start();
  const hooks = [await receiver.subscribe(app), await receiver.subscribe(app)];
  const createRoles = async (backend) => {
    for (let made = 0; made < 50; made++) {
      const name = unique('role');
      await ok(backend.post('roles', { name, display_name: name, permissions: ['posts:read'] }));
    }
  };

  await Promise.all([app.backend, app.backend.on(second)].map(createRoles));
  await drained();

  for (const { requests } of hooks) {
    expect(requests).toHaveLength(100);
    expect(new Set(requests.map(({ data }) => data.role_name)).size).toBe(100);
  }
  expect(await jobCount()).toBeGreaterThanOrEqual(200);
});

test('a slow delivery keeps its lease, so that the other node leaves it be', async () => {
  const hook = await hangingDelivery();
  const [before] = await sql('SELECT lease, due_at FROM outbox');

  await eventually(async () => (await sql('SELECT due_at FROM outbox'))[0].due_at > before.due_at);

  expect(await sql('SELECT lease FROM outbox')).toEqual([{ lease: before.lease }]);
  hook.answer(200);
  await drained();
  expect(hook.requests).toHaveLength(1);
  expect(await second.stop()).toBe(0);
});

test('a message survives kill -9 in mid-delivery', async () => {
  const hook = await hangingDelivery();
  await node.stop('SIGKILL');
  hook.answer(200);

  const [{ seconds }] = await sql('SELECT extract(epoch FROM due_at - now()) seconds FROM outbox');
  expect(Number(seconds)).toBeLessThanOrEqual(15);
  await skipWaits();
  await node.start();

  await expectSentAgain(hook);
});

test('a message survives the loss of its job in an emptied Redis', async () => {
  const hook = await receiver.subscribe(app);
  const queue = `${stores.env.REDIS_PREFIX}:queue:outbox`;
  await onRedis((client) => client.hset(`${queue}:meta`, 'paused', 1));
  const before = await jobCount();
  await app.newRole(['posts:read']);
  await eventually(async () => (await jobCount()) > before);
  expect(hook.requests).toEqual([]);

  await onRedis((client) => client.flushall());
  await skipWaits();

  await drained();
  expect(hook.requests).toHaveLength(1);
});

test('with Redis frozen, messages go out and the server stops cleanly', async () => {
  redis.child.process.kill('SIGSTOP');
  const hook = await hangingDelivery();
  await expectCleanStop();
  redis.child.process.kill('SIGCONT');

  hook.answer(200);
  await node.start();
  await expectSentAgain(hook);
});

test('with Redis down, the server delivers, stops in mid-delivery, starts and stops', async () => {
  await redis.stop();
  const hook = await hangingDelivery();
  await expectCleanStop();
  expect(await sql('SELECT attempts, lease FROM outbox')).toEqual([{ attempts: 0, lease: null }]);

  hook.answer(200);
  await node.start();
  await expectSentAgain(hook);
  await expectCleanStop();
  await node.start();
});

test('the queue is used again once Redis is back', async () => {
  const hook = await receiver.subscribe(app);
  await redis.start();
  await node.child.waitFor('Redis is back');

  await eventually(async () => {
    await app.newRole(['posts:read']);
    await drained();
    return (await jobCount()) > 0;
  });

  const made = await ok(app.backend.get('audit-logs?action=role.created&limit=100'));
  expect(hook.requests).toHaveLength(made.length);
});
