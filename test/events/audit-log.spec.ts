import { ConfigurationService } from '../../src/core/tenancy/index.js';
import { Database, HousekeepingService } from '../../src/platform/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

const entries = (app, query = '') => ok(app.backend.get(`audit-logs?${query}`));
const actions = async (app, query?) => (await entries(app, query)).map(({ action }) => action);
const backdate = (app, type, time) =>
  doorwell.sql(
    `UPDATE audit_entries SET created_at = ${time} WHERE application_id = $1 AND type = $2`,
    [app.id, type],
  );

test('the log says who did what to whom, newest first, and filters by each', async () => {
  const app = await doorwell.newApp();
  const [key] = await ok(app.backend.get('api-keys'));
  const role = await app.grant('device:7', ['posts:read'], { scope: 'site:1' });

  expect((await entries(app))[0]).toEqual({
    id: expect.any(String),
    action: 'role.assigned',
    actor_id: key.id,
    acting_user_id: null,
    workspace_id: null,
    target_user_id: 'device:7',
    target_role_id: role.id,
    metadata: expect.objectContaining({ role_name: role.name, scope: 'site:1' }),
    ip_address: '127.0.0.1',
    created_at: expect.any(String),
  });
  const byKey = ['role.assigned', 'role.created'];
  expect(await actions(app)).toEqual([...byKey, 'api_key.created', 'app.created']);
  expect(await actions(app, `user_id=${key.id}`)).toEqual(byKey);
  expect(await actions(app, `target_role_id=${role.id}`)).toEqual(byKey);
  expect(await actions(app, 'target_user_id=device:7')).toEqual(['role.assigned']);
  expect(await actions(app, `action=role.created&user_id=${key.id}`)).toEqual(['role.created']);
});

test('both ends of a period are included, to the day or the millisecond', async () => {
  const app = await doorwell.newApp();
  await backdate(app, 'app.created', `'2020-03-01T00:00:00Z'`);
  await backdate(app, 'api_key.created', `'2020-03-01T23:59:59.999900Z'`);
  const both = ['api_key.created', 'app.created'];
  const shown = (await entries(app))[0].created_at;

  expect(await actions(app, 'from=2020-03-01&to=2020-03-01')).toEqual(both);
  expect(await actions(app, `from=${shown}&to=${shown}`)).toEqual(['api_key.created']);
  expect(await actions(app, 'to=2020-02-29')).toEqual([]);
  expect(await actions(app, 'from=2020-03-02')).toEqual([]);
});

test('pages hold 50 entries, or up to 100', async () => {
  const app = await doorwell.newApp();
  await doorwell.sql(
    `INSERT INTO audit_entries (type, application_id, metadata)
     SELECT 'thing.done', $1, '{}' FROM generate_series(1, 118)`,
    [app.id],
  );
  const page = async (query) => (await app.backend.get(`audit-logs?${query}`)).body;

  expect(await page('')).toMatchObject({ per_page: 50, total: 120, last_page: 3 });
  expect((await page('limit=500')).data).toHaveLength(100);
  expect(await actions(app, 'per_page=59&page=3')).toEqual(['api_key.created', 'app.created']);
});

test.each(['user_id=me', 'target_role_id=1', 'from=yesterday', 'limit=0'])(
  '%s is refused',
  async (query) => {
    const reply = await (await doorwell.newApp()).backend.get(`audit-logs?${query}`);
    expect(reply).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', query.split('=')[0]);
  },
);

test('an application sees nothing of its siblings or of its organization', async () => {
  const app = await doorwell.newApp();
  const sibling = await doorwell.newApp({ organization_id: app.organizationId });
  await sibling.newUser();
  await app.configureOrganization({ name: 'Renamed' });

  expect(await actions(app)).toEqual(['api_key.created', 'app.created']);
  expect(await actions(sibling)).toEqual(expect.arrayContaining(['user.login', 'user.created']));
});

test('reading takes audit_logs:read, or an operator’s audit:read', async () => {
  const app = await doorwell.newApp();
  const operator = async (role) => (await doorwell.newOperator(role)).at(app.path);
  for (const [allowed, refused, permission] of [
    [await app.keyWith(['audit_logs:read']), await app.keyWith(['roles:read']), 'audit_logs:read'],
    [await operator('auditor'), await operator('app-manager'), 'audit:read'],
  ]) {
    expect((await allowed.get('audit-logs')).status).toBe(200);
    const reply = await refused.get('audit-logs');
    expect(reply).toBeRefused(403, 'AUTHZ_INSUFFICIENT_PERMISSIONS', permission);
  }
});

test('entries are kept for audit_retention_days', async () => {
  const app = await doorwell.newApp();
  await app.newRole(['posts:read']);
  await backdate(app, 'app.created', `now() - interval '91 days'`);
  await backdate(app, 'api_key.created', `now() - interval '89 days'`);

  await doorwell.get(HousekeepingService).run();
  expect(await actions(app)).toEqual(['role.created', 'api_key.created']);

  await doorwell
    .get(Database)
    .transaction((tx) => doorwell.get(ConfigurationService).set(tx, 'audit_retention_days', 7));
  await doorwell.get(HousekeepingService).run();
  expect(await actions(app)).toEqual(['role.created']);
});
