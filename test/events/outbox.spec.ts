import { EventsService } from '../../src/core/events/index.js';
import { SYSTEM } from '../../src/core/routing/index.js';
import { Database, OutboxService } from '../../src/platform/index.js';
import { eventually, ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { useReceiver } from '../support/receiver.js';

const receiver = useReceiver();
const env = () => ({ OUTBOUND_ALLOW_HOSTS: receiver.host });
const doorwell = useDoorwell(env);

const rowsOf = (topic) =>
  doorwell.sql('SELECT attempts, lease FROM outbox WHERE topic = $1', [topic.name]);
const drained = (topic) => eventually(async () => (await rowsOf(topic)).length === 0);
const add = (topic, payload = {}) =>
  doorwell.get(Database).transaction((tx) => doorwell.get(OutboxService).add(tx, topic, payload));

function register(handle, fields = {}) {
  const topic = { name: unique('topic'), retryDelaysSeconds: [], handle, ...fields };
  doorwell.get(OutboxService).register(topic);
  return topic;
}

test('a change that is rolled back sends nothing and leaves no audit entry', async () => {
  const app = await doorwell.newApp();
  const hook = await receiver.subscribe(app);
  const event = { type: 'role.created', applicationId: app.id, data: { role_name: 'undone' } };

  const change = doorwell.get(Database).transaction(async (tx) => {
    await doorwell.get(EventsService).record(tx, SYSTEM, event);
    throw new Error(`Undoing ${(await tx.rows('SELECT FROM outbox')).length} message`);
  });
  await expect(change).rejects.toThrow('Undoing 1 message');
  const role = await app.newRole(['posts:read']);
  await drained({ name: 'webhook' });

  expect(hook.requests).toMatchObject([{ data: { role_name: role.name } }]);
  expect(await hook.deliveries()).toHaveLength(1);
  expect(await ok(app.backend.get('audit-logs?action=role.created'))).toHaveLength(1);
});

test('a message is tried once more for each delay, and then dropped with an error', async () => {
  const attempts = [];
  const fail = (payload, attempt) => {
    attempts.push({ payload, ...attempt });
    throw new Error('No luck');
  };
  const topic = register(fail, { retryDelaysSeconds: [0, 0] });
  await add(topic, { n: 1 });
  await drained(topic);

  const same = { id: attempts[0].id, payload: { n: 1 } };
  expect(attempts).toMatchObject([
    { ...same, number: 1, isLast: false },
    { ...same, number: 2, isLast: false },
    { ...same, number: 3, isLast: true },
  ]);
  expect(doorwell.logs.findLast((line) => line.message_id === same.id).msg).toContain('last time');
});

test('a restart hands back even a handler that ignores its signal, and loses nothing', async () => {
  const app = await doorwell.newApp();
  const hook = (await receiver.subscribe(app)).hold();
  const attempts = [];
  const stubborn = register(() => new Promise(() => attempts.push('hanging')));
  await add(stubborn);
  await app.newRole(['posts:read']);
  await hook.received();
  await eventually(() => attempts.length === 1);

  await doorwell.restart(env());

  const [first, second] = await hook.received(2);
  expect(second.body).toBe(first.body);
  hook.answer(200);
  await drained({ name: 'webhook' });
  expect(await hook.deliveries()).toMatchObject([{ response_status: 200, retry_count: 0 }]);

  // Nobody knows this topic now, so its message has waited.
  expect(await rowsOf(stubborn)).toEqual([{ attempts: 0, lease: null }]);
  register(async (_, { number }) => attempts.push(number), { name: stubborn.name });
  await drained(stubborn);
  expect(attempts).toEqual(['hanging', 1]);
});
