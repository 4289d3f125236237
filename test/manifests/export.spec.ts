import http from 'node:http';
import { text } from 'node:stream/consumers';
import { jest } from '@jest/globals';
import { OPERATOR_PERMISSIONS } from '../../src/access/authorization/index.js';
import { ReportsService } from '../../src/platform/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { enrollTotp } from '../support/factors.js';
import { clientOf, DENIED, INVALID, NOT_FOUND } from '../support/operators.js';
import { operatorKey } from './manifests.js';

const CROWD = 20_100;

const doorwell = useDoorwell();
let admin, app, crowd, user, client, role, key;

beforeAll(async () => {
  admin = await doorwell.admin();
  [app, crowd] = [await doorwell.newApp(), await doorwell.newApp()];
  [user, role] = [await app.newUser(), await app.newRole(['posts:read'])];
  client = await ok(admin.post('clients', clientOf(app)));
  ({ key } = await operatorKey(doorwell, ['user:read']));
  await doorwell.sql(
    `INSERT INTO users (organization_id, email) SELECT $1, n || '@example.com' FROM generate_series(1, $2) n`,
    [crowd.organizationId, CROWD],
  );
});

const of = (entity, { organizationId }, more = '') =>
  `export/${entity}?organization_id=${organizationId}${more}`;

/** A download of the crowd, of which nothing has been read yet. */
function openDownload() {
  const url = `${doorwell.url}/api/admin/${of('users', crowd)}`;
  return new Promise((resolve) => http.get(url, { headers: { 'x-api-key': key } }, resolve));
}

test('each export holds what the API shows, and no secret', async () => {
  const same = async (exported, path) =>
    expect(await ok(admin.get(exported))).toContainEqual(await ok(admin.get(path)));
  await same('export/organizations', `organizations/${app.organizationId}`);
  await enrollTotp(user);
  const plain = await ok(
    admin.post(`organizations/${app.organizationId}/users`, {
      email: 'p@example.com',
      given_name: 'P',
      family_name: 'Q',
    }),
  );
  for (const { id } of [user, plain]) {
    const shown = { ...(await ok(admin.get(`users/${id}`))), password_locked_until: undefined };
    expect(await ok(admin.get(of('users', app)))).toContainEqual(shown);
  }
  await same(of('clients', app), `clients/${client.id}`);
  await same(`export/roles?application_id=${app.id}`, `applications/${app.id}/roles/${role.id}`);

  const entries = await ok(admin.get(of('audit', app)));
  expect(entries.toReversed()).toEqual(
    await ok(admin.get(`audit?organization_id=${app.organizationId}`)),
  );
  expect(entries.at(-1)).toMatchObject({
    event_type: 'export.downloaded',
    metadata: { name: 'audit' },
  });
  const { body, headers } = await admin.get(of('clients', app, '&format=csv'));
  expect(headers.get('content-disposition')).toBe('attachment; filename="clients.csv"');
  expect(body).toContain(client.client_id);
  expect(body).not.toContain(client.client_secret);
});

test("a user's text stays one cell of text in CSV", async () => {
  const own = await doorwell.newApp();
  const names = {
    given_name: '=1+1',
    family_name: '@SUM(A1)',
    nickname: 'a,"b"\nc;=2',
    phone_number: '+49 30',
    name: '-x',
  };
  await ok(
    admin.post(`organizations/${own.organizationId}/users`, { email: 'zoe@example.com', ...names }),
  );
  const { body, headers } = await admin.get(of('users', own, '&format=csv'));
  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  const [heading, row, end] = body.split('\r\n');
  expect(heading).toMatch(
    /^id,organization_id,email,email_verified,status,name,given_name,family_name,nickname,phone_number,/,
  );
  expect(row).toContain(
    `,zoe@example.com,false,active,'-x,'=1+1,'@SUM(A1),"a,""b""\nc;=2",'+49 30,`,
  );
  expect(end).toBe('');
});

test('an empty export is still a file of its format', async () => {
  expect((await admin.get(of('clients', crowd))).body).toEqual([]);
  expect((await admin.get(of('clients', crowd, '&format=csv'))).body).toMatch(
    /^id,client_id,[^\n]+\r\n$/,
  );
});

test('the dates of an audit export both count whole', async () => {
  const own = await doorwell.newApp();
  await doorwell.sql(
    `INSERT INTO audit_entries (type, organization_id, metadata, created_at)
     SELECT 'test.' || n, $1, '{}', moment FROM unnest($2::timestamptz[]) WITH ORDINALITY AS t (moment, n)`,
    [
      own.organizationId,
      ['2099-02-28T23:59:59Z', '2099-03-01T00:00Z', '2099-03-02T23:59:59Z', '2099-03-03T00:00Z'],
    ],
  );
  const entries = await ok(
    admin.get(of('audit', own, '&start_date=2099-03-01&end_date=2099-03-02')),
  );
  expect(entries.map(({ event_type }) => event_type)).toEqual(['test.2', 'test.3']);
});

test('the server goes on serving while a reader stalls, and every row then comes once', async () => {
  const download = await openDownload();
  await crowd.newRole(['still:served']);
  await ok(admin.put(`organizations/${crowd.organizationId}`, { name: 'Still writable' }));
  expect(download.complete).toBe(false);
  const users = JSON.parse(await text(download));
  expect([users.length, new Set(users.map(({ id }) => id)).size]).toEqual([CROWD, CROWD]);
});

test('an export that fails midway does not end as a whole one would', async () => {
  const reports = doorwell.get(ReportsService);
  const run = reports.run.bind(reports);
  let batches = 0;
  const spy = jest
    .spyOn(reports, 'run')
    .mockImplementation((...args) =>
      ++batches > 1 ? Promise.reject(new Error('Lost')) : run(...args),
    );
  try {
    await expect(text(await openDownload())).rejects.toThrow('aborted');
    expect(doorwell.logs).toContainEqual(expect.objectContaining({ msg: 'An export broke off' }));
  } finally {
    spy.mockRestore();
  }
});

test('an operator exports only within their reach', async () => {
  const auditor = await doorwell.newOperator(
    ['auditor', `org:${app.organizationId}`],
    ['app-manager', `org:${crowd.organizationId}`],
  );
  const stranger = await doorwell.newApp();
  const organizations = await ok(auditor.get('export/organizations'));
  expect(organizations.map(({ id }) => id).sort()).toEqual(
    [app.organizationId, crowd.organizationId].sort(),
  );
  for (const entity of ['users', 'clients', 'audit']) {
    expect((await ok(auditor.get(of(entity, app)))).length).toBeGreaterThan(0);
    expect((await auditor.get(of(entity, stranger))).status).toBe(404);
  }
  expect(await auditor.get(of('users', crowd))).toBeRefused(...DENIED);
  expect(await auditor.get(of('audit', crowd))).toBeRefused(...DENIED);
  expect((await auditor.get(`export/roles?application_id=${stranger.id}`)).status).toBe(404);
});

test("the manifest is an unscoped super-admin's alone", async () => {
  for (const lesser of [
    await doorwell.newOperator('auditor'),
    await doorwell.newOperator('auditor', ['super-admin', `org:${app.organizationId}`]),
    await operatorKey(doorwell, OPERATOR_PERMISSIONS),
  ]) {
    expect(await lesser.get('export/manifest')).toBeRefused(...DENIED);
  }
});

test('a request that makes no sense is refused', async () => {
  expect(await admin.get('export/users')).toBeRefused(...INVALID);
  expect(await admin.get('export/organizations?format=xml')).toBeRefused(...INVALID);
  expect(await admin.get('export/manifest?format=csv')).toBeRefused(...INVALID);
  expect(await admin.get('export/secrets')).toBeRefused(...NOT_FOUND);
});
