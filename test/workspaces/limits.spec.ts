import pg from 'pg';
import { eventually, ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { newAddress } from '../support/invitations.js';
import { onServer } from '../support/stores.js';
import { newProduct, TestWorkspace } from './support.js';

const doorwell = useDoorwell({ RATE_LIMITS: 'on' });

const UNLIMITED = { limit: null, window_seconds: 60 };

test('a user creates 30 workspaces an hour, and sends 200 invitations', async () => {
  const app = await newProduct(doorwell);
  await app.configure({ workspace_creator_role: 'owner', rate_limits: { user: UNLIMITED } });
  const acme = await TestWorkspace.create(app);
  const { client } = await acme.newMember('admin');
  expect((await race(33, () => client.post('workspaces', { name: 'Mine' }))).tally).toEqual({
    201: 30,
    RATE_LIMIT_EXCEEDED: 3,
  });
  const invite = () => client.post('invitations', { email: newAddress(), workspace_id: acme.id });
  expect((await race(203, invite)).tally).toEqual({ 201: 200, RATE_LIMIT_EXCEEDED: 3 });
});

test("no workspace's admin can use up what an address may be sent", async () => {
  const app = await newProduct(doorwell);
  const [acme, email] = [await TestWorkspace.create(app), newAddress()];
  const { client } = await acme.newMember('admin');
  const invite = () => client.post('invitations', { email, workspace_id: acme.id });
  expect((await race(22, invite)).tally).toEqual({ 201: 20, RATE_LIMIT_EXCEEDED: 2 });
  await ok(app.backend.post('invitations', { email }));
});

onServer("a workspace's waiting writes hold one connection, and hold up no other's", async () => {
  const app = await newProduct(doorwell);
  const [acme, globex] = [await TestWorkspace.create(app), await TestWorkspace.create(app)];
  const admin = await acme.newMember('admin');
  const blocker = new pg.Client(doorwell.env.DATABASE_URL);
  await blocker.connect();
  await blocker.query('BEGIN');
  await blocker.query('SELECT FROM workspaces WHERE id = $1 FOR UPDATE', [acme.id]);
  const blocked = async () =>
    (
      await doorwell.sql(
        `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      )
    ).length;

  const writes = race(30, () => acme.put(admin, ['admin'], admin.client));
  try {
    await eventually(blocked);
    await globex.newMember('viewer');
    expect(await blocked()).toBe(1);
  } finally {
    await blocker.end();
  }
  expect((await writes).tally).toEqual({ 200: 30 });
});
