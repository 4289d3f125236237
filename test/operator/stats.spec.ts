import { jest } from '@jest/globals';
import { eventually, ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();
let admin, app, other;

const statsOf = ({ organizationId }, client = admin) =>
  client.get(`stats/organization/${organizationId}`);

beforeAll(async () => {
  admin = await doorwell.admin();
  [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
  const [signedIn, suspended, old, deleted] = [
    await app.newUser(),
    await app.register(),
    await app.register(),
    await app.register(),
  ];
  await app.login({ ...signedIn, password: 'not the password' });
  await doorwell.setUserStatus(suspended.id, 'suspended');
  await doorwell.sql(
    `UPDATE users SET created_at = now() - interval '10 days',
       last_login_at = now() - interval '31 days' WHERE id = $1`,
    [old.id],
  );
  await doorwell.sql('UPDATE users SET deleted_at = now() WHERE id = $1', [deleted.id]);
  await doorwell.sql(
    `INSERT INTO audit_entries (type, organization_id, metadata, created_at)
     SELECT type, $1, '{}', now() - days * interval '24 hours'
     FROM (VALUES ('user.login', 3), ('user.login', 3), ('user.login_failed', 20), ('user.login', 31))
       AS past (type, days)`,
    [app.organizationId],
  );
  await ok(
    app.backend.post('oidc/clients', { name: 'Shop', redirect_uris: ['https://app.example.com/'] }),
  );
  await other.newUser();
});

test("an organization's numbers count its own users, clients and sign-ins", async () => {
  const stats = await ok(statsOf(app));
  expect(stats.organization_id).toBe(app.organizationId);
  expect(stats.clients).toEqual({ total: 1, active: 1, inactive: 0, revoked: 0 });
  expect(stats.users).toEqual({
    ...{ total: 3, invited: 0, active: 2, inactive: 0, suspended: 1, locked: 0, archived: 0 },
    ...{ new_last_7d: 2, new_last_30d: 3, active_last_30d: 1 },
  });
  expect(stats.login_activity).toEqual({
    last_24h: { successful: 1, failed: 1 },
    last_7d: { successful: 3, failed: 1 },
    last_30d: { successful: 3, failed: 2 },
  });
});

test('sign-ins by day cover 30 days in UTC, quiet ones included', async () => {
  const { logins_by_day: days, generated_at } = await ok(statsOf(app));
  expect(days).toHaveLength(30);
  expect(Date.parse(days[29].date) - Date.parse(days[0].date)).toBe(29 * 86_400_000);
  expect(days[29].date).toBe(generated_at.slice(0, 10));

  const entries = await ok(admin.get(`audit?organization_id=${app.organizationId}`));
  const on = (date, type) =>
    entries.filter((entry) => entry.event_type === type && entry.created_at.startsWith(date))
      .length;
  expect(days).toEqual(
    days.map(({ date }) => ({
      date,
      successful: on(date, 'user.login'),
      failed: on(date, 'user.login_failed'),
    })),
  );
});

test('the overview adds up every organization', async () => {
  const overview = await ok(admin.get('stats/overview'));
  // With the admin organization and `default`, and the first operator's own sign-in.
  expect(overview.organizations).toEqual({ total: 4, active: 4, suspended: 0, archived: 0 });
  expect(overview.applications).toEqual({ total: 4, active: 4, inactive: 0, archived: 0 });
  expect(overview.users).toMatchObject({ total: 5, suspended: 1 });
  expect(overview.login_activity.last_24h).toEqual({ successful: 3, failed: 1 });
  expect(overview.system_health).toEqual({
    database: true,
    ...(doorwell.env.REDIS_URL && { redis: true }),
  });
});

test('the overview shows a backlog and its age', async () => {
  const queue = async () => (await ok(admin.get('stats/overview'))).queue;
  await eventually(async () => (await queue()).backlog === 0);
  expect(await queue()).toEqual({ backlog: 0, retrying: 0, oldest_age_seconds: null });

  await doorwell.sql(
    `INSERT INTO outbox (topic, lane, payload, attempts, due_at, created_at)
     SELECT 'later', 'later', '{}', n, now() + interval '1 day', now() - n * interval '1 hour'
     FROM generate_series(0, 2) n`,
  );
  const { oldest_age_seconds, ...counts } = await queue();
  expect(counts).toEqual({ backlog: 3, retrying: 2 });
  expect(Math.floor(oldest_age_seconds / 3600)).toBe(2);
});

test('a delegated operator gets their organization and no overview', async () => {
  const operator = await doorwell.newOperator(['org-manager', `org:${app.organizationId}`]);
  expect((await ok(statsOf(app, operator))).users.total).toBe(3);
  expect(await statsOf(other, operator)).toBeRefused(404, 'RESOURCE_NOT_FOUND');
  expect(await operator.get('stats/overview')).toBeRefused(403, 'AUTHZ_INSUFFICIENT_PERMISSIONS');
});

test('large figures are kept for a minute, and then counted anew behind the reply', async () => {
  const busy = await doorwell.newApp();
  const signIns = (count) =>
    doorwell.sql(
      `INSERT INTO audit_entries (type, organization_id, metadata)
       SELECT 'user.login', $1, '{}' FROM generate_series(1, $2::int)`,
      [busy.organizationId, count],
    );
  const counted = async () => (await ok(statsOf(busy))).login_activity.last_24h.successful;
  await signIns(49_999);
  expect(await counted()).toBe(49_999);
  await signIns(1);
  const kept = await ok(statsOf(busy));
  await signIns(1);
  expect(await ok(statsOf(busy))).toEqual(kept);

  const now = Date.now.bind(Date);
  const later = jest.spyOn(Date, 'now').mockImplementation(() => now() + 61_000);
  expect(await counted().finally(() => later.mockRestore())).toBe(50_000);
  await eventually(async () => (await counted()) === 50_001);
});
