import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { auditOf, newSsoClient, PNG, sendMultipart } from './support.js';

const doorwell = useDoorwell();
let app, admin;

beforeAll(async () => {
  app = await doorwell.newApp();
  admin = app.admin;
});

const WIKI = { name: 'Wiki', redirect_url: 'https://wiki.example.com/sso' };
const INVALID = 'VALIDATION_INVALID_FORMAT';
const DENIED = 'AUTHZ_INSUFFICIENT_PERMISSIONS';
const MB = 1024 * 1024;

const padded = (size) => Buffer.concat([PNG], size);

describe('a client', () => {
  test('starts in the default application with SSO off, and its secret is not stored', async () => {
    const { status, body } = await admin.post('sso-clients', WIKI);
    const home = await ok(admin.get('applications/default'));
    expect(status).toBe(201);
    expect(body).toMatchObject({
      ...WIKI,
      application_id: home.id,
      organization_id: home.organization_id,
      client_id: expect.stringMatching(/^[A-Za-z0-9]{32}$/),
      client_secret: expect.stringMatching(/^[A-Za-z0-9]{32}$/),
      encryption_key: btoa(body.client_secret),
      is_sso: false,
      is_active: true,
      icon_url: null,
      last_used_at: null,
    });
    const stored = (await doorwell.dump()) + JSON.stringify(doorwell.logs);
    expect(stored).not.toContain(body.client_secret);
    expect(stored).not.toContain(body.encryption_key);
  });

  test.each([
    [{ redirect_url: 'http://wiki.example.com/' }, 'redirect_url'],
    [{ redirect_url: 'http://localhost.example.com/' }, 'redirect_url'],
    [{ redirect_url: 'javascript:alert(1)' }, 'redirect_url'],
    [{ redirect_url: 'com.example.app:/sso' }, 'redirect_url'],
    [{ redirect_url: 'https://ada@wiki.example.com/' }, 'redirect_url'],
    [{ name: 'x'.repeat(256) }, 'name'],
    [{ required_permission: 'no permission' }, 'required_permission'],
    [{ icon: 'https://example.com/a.png' }, 'icon'],
    [{ client_secret: 'mine' }, 'client_secret'],
  ])('is refused with a bad field (%#)', async (fields, field) => {
    const reply = await admin.post('sso-clients', { ...WIKI, ...fields });
    expect(reply).toBeRefused(400, INVALID);
    expect(Object.keys(reply.body.error.details)).toEqual([field]);
  });

  test('cannot be in the built-in application', async () => {
    const reply = await admin.post('sso-clients', { ...WIKI, application_id: 'doorwell' });
    expect(reply).toBeRefused(403, 'RESOURCE_PROTECTED');
  });

  test('is changed field by field, and each write is audited with its difference', async () => {
    const client = await newSsoClient(app, { name: 'Old', description: 'Notes' });
    const path = `sso-clients/${client.id}`;
    const updated = await ok(admin.put(path, { name: 'New', description: null, is_sso: true }));
    expect(updated).toMatchObject({ name: 'New', description: null, is_sso: true });
    expect(updated).not.toHaveProperty('client_secret');
    expect((await ok(admin.post(`${path}/toggle-sso`, { is_sso: false }))).is_sso).toBe(false);
    const fresh = await ok(admin.post(`${path}/regenerate-secret`, { reason: 'leaked' }));
    expect(fresh.client_secret).not.toBe(client.client_secret);
    expect(await ok(admin.get(path))).toMatchObject({ encryption_key: btoa(fresh.client_secret) });
    expect(await admin.post(`${path}/regenerate-secret`, { grace_days: 31 })).toBeRefused(
      400,
      INVALID,
    );
    expect((await admin.delete(path)).body).toEqual({ message: expect.any(String) });
    expect(await admin.get(path)).toBeRefused(404, 'RESOURCE_NOT_FOUND');
    expect(await admin.delete(path)).toBeRefused(404, 'RESOURCE_NOT_FOUND');

    const told = async (type) => (await auditOf(doorwell, client, type)).map((e) => e.metadata);
    expect((await told('updated')).map(({ before, after }) => [before, after])).toEqual([
      [
        { name: 'Old', description: 'Notes' },
        { name: 'New', description: null },
      ],
      [{ is_sso: true }, { is_sso: false }],
    ]);
    expect(await told('created')).toMatchObject([{ before: null, after: { name: 'Old' } }]);
    expect(await told('secret_regenerated')).toMatchObject([{ reason: 'leaked', grace_days: 0 }]);
    expect(await told('deleted')).toMatchObject([{ before: { name: 'New' }, after: null }]);
    expect(await doorwell.dump()).not.toContain(fresh.client_secret);
  });

  test('shows its secret only to who may update it, and that read is audited', async () => {
    const client = await newSsoClient(app);
    const [auditor, manager] = [
      await doorwell.newOperator('auditor'),
      await doorwell.newOperator('app-manager'),
    ];
    const seen = await ok(auditor.get(`sso-clients/${client.id}`));
    expect(Object.keys(client).filter((key) => !(key in seen))).toEqual([
      'client_secret',
      'encryption_key',
    ]);
    expect(await ok(manager.get(`sso-clients/${client.id}`))).toEqual(client);
    expect(await auditOf(doorwell, client, 'secret_viewed')).toMatchObject([
      { actor_id: manager.account.id },
    ]);
  });
});

describe('a multipart body', () => {
  const create = (fields) => sendMultipart(admin, 'POST', 'sso-clients', { ...WIKI, ...fields });

  test('carries an icon, which is served under our name until it is replaced', async () => {
    const client = await ok(create({ icon: PNG, is_sso: '1', description: 'Für alle' }));
    expect(client).toMatchObject({ is_sso: true, description: 'Für alle' });
    expect(client.icon_url).toMatch(/\/apps\/icons\/\w{32}\.png$/);
    const served = await fetch(client.icon_url);
    expect(served.headers.get('content-type')).toBe('image/png');
    expect(Buffer.from(await served.arrayBuffer())).toEqual(PNG);

    const put = (fields) => ok(sendMultipart(admin, 'PUT', `sso-clients/${client.id}`, fields));
    expect(await put({ description: '' })).toMatchObject({
      description: null,
      icon_url: client.icon_url,
    });
    const { icon_url } = await put({ icon: Buffer.from('ffd8ffe000104a46494600ffd9', 'hex') });
    expect((await fetch(icon_url)).headers.get('content-type')).toBe('image/jpeg');
    expect((await fetch(client.icon_url)).status).toBe(404);
    expect((await ok(admin.put(`sso-clients/${client.id}`, { icon: null }))).icon_url).toBeNull();
    expect((await fetch(icon_url)).status).toBe(404);
  });

  test.each([
    ['an SVG', Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>')],
    ['a page behind a PNG signature', Buffer.concat([PNG.subarray(0, 8), Buffer.from('<html>')])],
    ['half a PNG', PNG.subarray(0, 40)],
    ['an empty file', Buffer.alloc(0)],
  ])('is refused if its icon is %s', async (name, icon) => {
    const reply = await create({ name, icon });
    expect(reply).toBeRefused(400, INVALID);
    expect(reply.body.error.message).toBe('icon must be a PNG or JPEG image');
    expect(await ok(admin.get(`sso-clients?search=${name}`))).toEqual([]);
  });

  test('takes an icon of 2 MB and no more', async () => {
    expect((await create({ icon: padded(2 * MB) })).status).toBe(201);
    for (const size of [2 * MB + 1, 3 * MB]) {
      const reply = await create({ icon: padded(size) });
      expect(reply).toBeRefused(413, 'PAYLOAD_TOO_LARGE');
      expect(reply.body.error.message).toBe('icon must be at most 2 MB');
    }
  });

  test('is refused if it is malformed or has an unknown field', async () => {
    expect(await create({ is_soo: '1' })).toBeRefused(400, INVALID);
    expect(await create({ logo: PNG })).toBeRefused(400, INVALID);
    for (const type of ['multipart/form-data', 'multipart/form-data; boundary=b']) {
      const sender = admin.with({ 'content-type': type });
      const cut = '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nWi';
      expect(await sender.post('sso-clients', cut)).toBeRefused(400, INVALID);
    }
  });

  test('is refused by the routes of other features, which would see no fields', async () => {
    const reply = await sendMultipart(admin, 'PUT', `applications/${app.id}`, { name: 'Other' });
    expect(reply).toBeRefused(415, 'UNSUPPORTED_MEDIA_TYPE');
  });
});

describe('lists', () => {
  let own, clients;

  beforeAll(async () => {
    own = await doorwell.newApp();
    clients = [];
    for (const name of ['=SUM(A1)', '100% b', ...'cdefghijkl'])
      clients.push(await newSsoClient(own, { name }));
    await ok(admin.delete(`sso-clients/${clients.pop().id}`));
  });

  test('are paged by ten, searched and sorted, and hold no secret', async () => {
    const list = (query = '') =>
      admin.get(`sso-clients?organization_id=${own.organizationId}&${query}`);
    const names = async (query) => (await ok(list(query))).map(({ name }) => name);
    const { body } = await list();
    expect(body.pagination).toEqual({ total: 11, per_page: 10, current_page: 1 });
    expect(body.data[0].name).toBe('k');
    expect(JSON.stringify(body)).not.toMatch(/secret|encryption_key/);
    expect(await names('page=2')).toEqual(['=SUM(A1)']);
    expect(await names('search=%25')).toEqual(['100% b']);
    expect(await names(`search=${clients[3].client_id}`)).toEqual(['d']);
    expect(await names('sort=name&per_page=2')).toEqual(['k', 'j']);
    expect(await names('status=inactive')).toEqual([]);
  });

  test('are exported as JSON or CSV, with no secret and no formula', async () => {
    const path = `export/sso-clients?organization_id=${own.organizationId}`;
    const json = await admin.get(path);
    expect(json.headers.get('content-disposition')).toContain('sso-clients.json');
    expect(json.body.map(({ id }) => id)).toEqual(clients.map(({ id }) => id).sort());
    const { body: csv } = await admin.get(`${path}&format=csv`);
    expect(csv.trim().split('\n')).toHaveLength(12);
    expect(csv).toMatch(/^id,organization_id,application_id,name,/);
    expect(csv).toContain(",'=SUM(A1),");
    expect(csv + JSON.stringify(json.body)).not.toContain(clients[0].client_secret);
    expect((await admin.get(`export/sso-clients?organization_id=${own.id}`)).body).toEqual([]);
  });

  test('are exported with a semicolon quoted, and the download is audited', async () => {
    const { id: application_id, organizationId } = await doorwell.newApp();
    await ok(admin.post('sso-clients', { ...WIKI, application_id, name: 'Wiki;=1+1' }));
    const csv = await admin.get(`export/sso-clients?organization_id=${organizationId}&format=csv`);
    expect(csv.body).toContain(',"Wiki;=1+1",');
    expect(await ok(admin.get('audit?event_type=export.downloaded&limit=1'))).toMatchObject([
      { metadata: { name: 'sso-clients', format: 'csv', organization_id: organizationId } },
    ]);
  });

  test('hold at most 1,000 of an organization, and an export has them all', async () => {
    const large = await doorwell.newApp();
    await doorwell.sql(
      `INSERT INTO sso_clients (public_id, application_id, organization_id, name, redirect_url, is_sso, is_active, sealed_secret)
       SELECT n, $1, $2, n, 'https://example.com', false, true, '' FROM generate_series(1, 998) n`,
      [large.id, large.organizationId],
    );
    const { tally } = await race(6, () =>
      admin.post('sso-clients', { ...WIKI, application_id: large.id }),
    );
    expect(tally).toEqual({ 201: 2, SSO_CLIENT_LIMIT_REACHED: 4 });
    const { body } = await admin.get(`export/sso-clients?organization_id=${large.organizationId}`);
    expect([body.length, new Set(body.map(({ id }) => id)).size]).toEqual([1000, 1000]);
  });
});

describe('a delegated operator', () => {
  const writesTo = (operator, { id }) => [
    operator.put(`sso-clients/${id}`, { name: 'Mine' }),
    operator.post(`sso-clients/${id}/toggle-sso`, { is_sso: false }),
    operator.post(`sso-clients/${id}/regenerate-secret`),
    operator.delete(`sso-clients/${id}`),
  ];

  test("of one organization finds nothing of another's", async () => {
    const own = await doorwell.newApp();
    const operator = await doorwell.newOperator(['app-manager', `org:${own.organizationId}`]);
    const foreign = await newSsoClient(app);
    const mine = await ok(operator.post('sso-clients', { ...WIKI, application_id: own.id }));
    for (const path of ['sso-clients', 'export/sso-clients'])
      expect((await ok(operator.get(path))).map(({ id }) => id)).toEqual([mine.id]);
    for (const reply of [operator.get(`sso-clients/${foreign.id}`), ...writesTo(operator, foreign)])
      expect(await reply).toBeRefused(404, 'RESOURCE_NOT_FOUND');
    expect(await operator.post('sso-clients', WIKI)).toBeRefused(404, 'APPLICATION_NOT_FOUND');
  });

  test.each([
    ['the application alone', () => [['app-manager', `app:${app.id}`]]],
    ['reading here and writing elsewhere', () => ['auditor', ['app-manager', `org:${app.id}`]]],
  ])('with a right over %s reads, but gets no secret and writes nothing', async (_, roles) => {
    const operator = await doorwell.newOperator(...roles());
    const client = await newSsoClient(app);
    expect(await ok(operator.get(`sso-clients/${client.id}`))).not.toHaveProperty('client_secret');
    const creation = operator.post('sso-clients', { ...WIKI, application_id: app.id });
    for (const reply of [creation, ...writesTo(operator, client)])
      expect(await reply).toBeRefused(403, DENIED);
  });
});
