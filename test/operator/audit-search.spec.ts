import { operatorKey } from '../manifests/manifests.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { INVALID } from '../support/operators.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
let app, other, admin, grace;

beforeAll(async () => {
  [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
  admin = app.admin;
  grace = await app.register({ email: 'grace@navy.example', name: 'Grace Hopper' });
  await other.register({ email: 'grace@other.example' });
  await app.register({ email: 'ada@navy.example' });
  await app.login({ ...grace, password: 'not the password' });
  await app.newRole(['a:b'], { name: 'night_editor' });
  await ok(admin.post(`users/${grace.id}/suspend`, { reason: 'chargeback 100%' }));
  await TestParty.create(app);
  await TestParty.create(app, { name: 'Wiki' });
});

const found = async (search, reader = admin) => {
  const query = new URLSearchParams({ search, organization_id: app.organizationId });
  return (await ok(reader.get(`audit?${query}`))).map(({ event_type }) => event_type);
};

describe('the search of the log', () => {
  test.each([
    ['GRACE@navy.example', ['user.suspended', 'user.login_failed', 'user.created']],
    ['hopper  sign-in failed', ['user.login_failed']],
    ['wrong password', ['user.login_failed']],
    ['127.0.0.1 failed', ['user.login_failed']],
    ['root@doorwell.test suspended', ['user.suspended']],
    ['night_editor', ['role.created']],
    ['%', ['user.suspended']],
    ["reason' --", []],
  ])('for "%s" finds %j', async (search, types) => {
    expect(await found(search)).toEqual(types);
  });

  test('finds nothing that is hidden from its reader', async () => {
    const reader = await operatorKey(doorwell, ['audit:read']);
    for (const hidden of ['grace', 'hopper', 'chargeback', '127.0.0.1', 'root@'])
      expect(await found(hidden, reader)).toEqual([]);
    expect(await found('suspended', reader)).toEqual(['user.suspended']);
    expect(await found('night_editor', reader)).toEqual(['role.created']);
  });

  test('finds the same people in a long log, which it reads another way', async () => {
    const busy = await doorwell.newApp();
    await busy.register({ name: 'Katherine Johnson' });
    const { id } = await busy.register({ name: 'Dorothy Vaughan' });
    await ok(admin.post(`users/${id}/suspend`));
    await doorwell.sql(
      `INSERT INTO audit_entries (type, organization_id, metadata) SELECT 'org.updated', $1, '{}' FROM generate_series(1, 50001)`,
      [busy.organizationId],
    );
    const search = (reader) =>
      ok(reader.get(`audit?organization_id=${busy.organizationId}&search=vaughan`));
    expect((await search(admin)).map(({ event_type }) => event_type)).toEqual([
      'user.suspended',
      'user.created',
    ]);
    expect(await search(await operatorKey(doorwell, ['audit:read']))).toEqual([]);
  });

  test('takes ten words', async () => {
    expect(await admin.get(`audit?search=${'a+'.repeat(11)}`)).toBeRefused(...INVALID, '10 words');
  });
});

test('an update says what it changed, and of a user only which fields', async () => {
  await other.configure({ registration_enabled: false, magic_link_creates_users: false });
  await ok(
    admin.put(`organizations/${other.organizationId}`, { two_factor_policy: 'required_any' }),
  );
  const { id } = await ok(
    admin.post(`organizations/${other.organizationId}/users`, { email: 'x@example.com' }),
  );
  await ok(admin.put(`users/${id}`, { nickname: 'Ace' }));
  const last = async (path) => (await ok(admin.get(`${path}/history`)))[0].metadata;

  const { before, after } = await last(`applications/${other.id}`);
  expect([before, after]).toEqual([
    { registration_enabled: true },
    { registration_enabled: false },
  ]);
  expect((await last(`organizations/${other.organizationId}`)).before).toEqual({
    two_factor_policy: 'optional',
  });
  expect((await last(`users/${id}`)).changed).toEqual(['nickname']);
});

test("users are found across organizations, within the operator's reach", async () => {
  const emailsFor = async (operator, more = '') =>
    (await ok(operator.get(`users?search=grace&sort=email&order=asc${more}`))).map(
      ({ email }) => email,
    );
  expect(await emailsFor(admin)).toEqual(['grace@navy.example', 'grace@other.example']);
  const delegate = await doorwell.newOperator(['support', `org:${other.organizationId}`]);
  expect(await emailsFor(delegate)).toEqual(['grace@other.example']);
  expect(await emailsFor(delegate, `&organization_id=${app.organizationId}`)).toEqual([]);
});

test.each([
  ['audit', () => `search=grace&event_type=user.&organization_id=${app.organizationId}`, 3],
  ['audit', () => `user_id=${grace.id}&until=2001-01-01`, 0],
  [
    'users',
    () =>
      `organization_id=${app.organizationId}&search=navy&status=suspended&two_factor_enabled=false`,
    1,
  ],
  ['clients', () => `application_id=${app.id}&search=wiki`, 1],
  ['organizations', () => `search=${other.slug}&status=active`, 1],
])('the export of %s holds what its list shows', async (entity, query, count) => {
  const idsOf = (rows) => rows.map(({ id }) => id).sort();
  const listed = idsOf(await ok(admin.get(`${entity}?${query()}`)));
  expect(listed).toHaveLength(count);
  expect(idsOf((await admin.get(`export/${entity}?${query()}`)).body)).toEqual(listed);
});

test.each(['audit', 'clients'])(
  "a filter on the export of %s writes nothing into another tenant's log",
  async (entity) => {
    const delegate = await doorwell.newOperator(['auditor', `org:${other.organizationId}`]);
    for (const more of ['', `&organization_id=${other.organizationId}`]) {
      const { status, body } = await delegate.get(
        `export/${entity}?application_id=${app.id}${more}`,
      );
      expect([status, body]).toEqual([200, []]);
    }
    const downloads = `audit?event_type=export.downloaded&actor_id=${delegate.account.id}`;
    expect(await ok(admin.get(downloads))).toHaveLength(2);
    expect(await ok(admin.get(`${downloads}&application_id=${app.id}`))).toEqual([]);
  },
);
