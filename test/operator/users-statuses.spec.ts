import { ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
const STATUSES = ['invited', 'active', 'inactive', 'suspended', 'locked', 'archived'];
const MOVES = {
  deactivate: { active: 'inactive' },
  reactivate: { inactive: 'active' },
  suspend: { active: 'suspended' },
  unsuspend: { suspended: 'active' },
  activate: { inactive: 'active' },
  lock: { active: 'locked' },
  unlock: { locked: 'active' },
  archive: Object.fromEntries(STATUSES.slice(0, -1).map((status) => [status, 'archived'])),
};
const LEAVING = ['deactivate', 'suspend', 'lock', 'archive'];
let admin, app, party;

const users = () => `organizations/${app.organizationId}/users`;
const create = () => ok(admin.post(users(), { email: `${unique('user')}@example.com` }));
const read = ({ id }) => ok(admin.get(`users/${id}`));
const guess = async (user, times) => {
  for (let count = 0; count < times; count++) await app.login({ ...user, password: 'a guess' });
};

beforeAll(async () => {
  admin = await doorwell.admin();
  app = await doorwell.newApp();
  party = await TestParty.create(app);
});

test.each([
  ['by id alone', () => 'users', MOVES],
  [
    'under the organization',
    users,
    { ...MOVES, activate: { inactive: 'active', suspended: 'active' } },
  ],
])('%s, these are all the moves, and any other is a 409', async (_, base, expected) => {
  const { id } = await create();
  const found = {};
  for (const action of Object.keys(MOVES)) {
    found[action] = {};
    for (const status of STATUSES) {
      await doorwell.setUserStatus(id, status);
      const reply = await admin.post(`${base()}/${id}/${action}`);
      if (reply.status === 200) found[action][status] = reply.body.data.status;
      else expect(reply).toBeRefused(409, 'INVALID_TRANSITION', status);
    }
  }
  expect(found).toEqual(expected);
});

test.each(LEAVING)('%s ends sessions and offline grants, for good', async (action) => {
  const user = await app.newUser();
  const tokens = await party.signIn(party.newVisitor(), user, {
    scope: 'openid offline_access',
    prompt: 'consent',
  });
  await ok(party.userinfo(tokens));
  await ok(admin.post(`users/${user.id}/${action}`));
  expect(await app.login(user)).toBeRefused(403, 'AUTH_ACCOUNT_DISABLED');

  await doorwell.setUserStatus(user.id, 'active');
  expect(await user.client.get(`users/${user.id}/profile`)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  expect((await party.userinfo(tokens)).status).toBe(401);
  expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
});

test('of moves that race, one wins and is on record', async () => {
  const { id } = await create();
  const { tally } = await race(6, (index) => admin.post(`users/${id}/${LEAVING[index % 3]}`));
  expect(tally).toEqual({ 200: 1, INVALID_TRANSITION: 5 });
  expect(await ok(admin.get(`users/${id}/history`))).toHaveLength(2);
});

test("an operator's lock shows its time and reason until it is lifted", async () => {
  const user = await app.register();
  const path = `users/${user.id}`;
  expect(await admin.post(`${path}/lock`, { reason: 'x'.repeat(501) })).toBeRefused(
    400,
    'VALIDATION_INVALID_FORMAT',
    'reason must be at most 500',
  );
  await ok(admin.post(`${path}/lock`, { reason: 'stolen laptop' }));
  await guess(user, 5);
  expect(await read(user)).toMatchObject({
    locked_at: expect.any(String),
    locked_reason: 'stolen laptop',
  });

  await ok(admin.post(`${path}/unlock`));
  expect(await read(user)).toMatchObject({ locked_at: null, locked_reason: null });
  await ok(app.login(user));
});

test('wrong passwords lock the address and leave the status; unlock clears the count', async () => {
  const [user, neighbour] = [await app.register(), await app.register()];
  await guess(user, 5);
  expect(await app.login(user)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');
  const [second, first] = await ok(admin.get(`${users()}?per_page=2`));
  expect(second).toMatchObject({ id: neighbour.id, password_locked_until: null });
  expect(first).toMatchObject({ id: user.id, status: 'active', locked_at: null });
  expect(Date.parse(first.password_locked_until)).toBeGreaterThan(Date.now());

  expect((await ok(admin.post(`users/${user.id}/unlock`))).password_locked_until).toBeNull();
  expect((await ok(admin.get(`users/${user.id}/history`)))[0].event_type).toBe('user.unlocked');
  await guess(user, 4);
  await ok(app.login(user));
});

test('a password that an operator sets works at once, though the address was locked', async () => {
  const user = await app.register();
  await guess(user, 5);
  const password = 'read out over the phone';
  await ok(admin.post(`users/${user.id}/password`, { password }));
  await ok(app.login({ ...user, password }));
});

test('an archived user can be read and no longer changed', async () => {
  const user = await create();
  const path = `users/${user.id}`;
  await ok(admin.post(`${path}/archive`));
  for (const reply of [
    await admin.put(path, { nickname: 'back' }),
    await admin.post(`${path}/password`, { password: 'long enough to pass' }),
    await admin.post(`${path}/change-email`, { email: 'back@example.com' }),
    await admin.post(`${path}/verify-email`),
  ])
    expect(reply).toBeRefused(409, 'INVALID_TRANSITION', 'archived');
  expect((await read(user)).status).toBe('archived');
});

describe('operators', () => {
  let first;
  beforeAll(async () => {
    first = (await ok(admin.get('/api/dashboard/me'))).user;
  });

  test.each([
    ...LEAVING.map((action) => ['POST', action]),
    ['POST', '2fa/disable'],
    ['POST', '2fa/reset'],
    ['DELETE', 'password'],
  ])('the first is safe from %s %s, even by a super-admin', async (method, route) => {
    expect(await admin.send(method, `users/${first.id}/${route}`)).toBeRefused(
      403,
      'RESOURCE_PROTECTED',
      'first operator',
    );
    expect(await read(first)).toMatchObject({ status: 'active', has_password: true });
  });

  test('are changed by a super-admin alone, and are out at once', async () => {
    const [manager, support] = [
      await doorwell.newOperator('org-manager'),
      await doorwell.newOperator('support'),
    ];
    const path = `users/${support.account.id}`;
    for (const reply of [
      await manager.post(`${path}/password`, { password: 'now it is my account' }),
      await manager.post(`${path}/change-email`, { email: 'mine@example.com' }),
      await manager.post(`${path}/suspend`),
      await manager.post('organizations/doorwell-admin/users', { email: 'mine@example.com' }),
    ])
      expect(reply).toBeRefused(403, 'RESOURCE_PROTECTED', 'super-admin');

    await ok(support.get(path));
    await ok(admin.post(`${path}/suspend`));
    expect(await support.get(path)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  });
});
