import { generateKeyPairSync } from 'node:crypto';
import { SYSTEM } from '../../src/core/routing/index.js';
import { ClientSecretsService, RelyingPartiesService } from '../../src/identity/clients/index.js';
import { Database } from '../../src/platform/index.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { CALLBACK, TestParty } from '../support/relying-party.js';

const NOTES = { name: 'Notes', redirect_uris: [CALLBACK] };

const doorwell = useDoorwell();
let app, dashboardPath;

beforeAll(async () => {
  app = await doorwell.newApp({ settings: { custom_scopes: ['notes:read'] } });
  dashboardPath = `/api/dashboard/applications/${app.id}/oidc-clients`;
});

const create = (fields = {}) => app.backend.post('oidc/clients', { ...NOTES, ...fields });
const works = async ({ client_id }, client_secret) =>
  (
    await app.public.post('/oidc/token', {
      grant_type: 'client_credentials',
      client_id,
      client_secret,
    })
  ).status === 200;

test.each(['tenant', 'dashboard'])(
  'a client is created, read, changed and deleted on the %s path',
  async (surface) => {
    const [api, path] =
      surface === 'tenant' ? [app.backend, 'oidc/clients'] : [app.admin, dashboardPath];
    const created = await api.post(path, NOTES);
    const { client_secret, ...client } = created.body.data;
    expect([created.status, client_secret]).toEqual([
      201,
      expect.stringMatching(/^[A-Za-z0-9]{64}$/),
    ]);
    expect(client).toMatchObject({
      ...NOTES,
      client_id: expect.stringMatching(/^oidc_[A-Za-z0-9]{32}$/),
      client_type: 'confidential',
      allowed_scopes: ['openid', 'profile', 'email'],
      allowed_grant_types: ['authorization_code', 'refresh_token', 'client_credentials'],
      machine_scopes: [],
      require_pkce: false,
      skip_consent: false,
      claims_in_id_token: true,
      login_methods: null,
      effective_login_methods: ['password', 'magic_link', 'passkey'],
      is_active: true,
      branding: { name: 'Notes', logo_url: null, color: '#1a73e8', background: '#ffffff' },
    });
    expect(await ok(api.get(`${path}/${client.id}`))).toEqual(client);
    expect((await ok(api.get(path)))[0]).toEqual(client);

    const changes = {
      allowed_scopes: ['notes:read'],
      login_methods: ['passkey'],
      description: 'Ours',
    };
    expect(
      await ok(api.put(`${path}/${client.id}`, { ...changes, client_type: 'public' })),
    ).toEqual({
      ...client,
      ...changes,
      effective_login_methods: ['passkey'],
      updated_at: expect.any(String),
    });
    expect(await works(client, client_secret)).toBe(true);
    expect((await api.delete(`${path}/${client.id}`)).status).toBe(204);
    expect(await works(client, client_secret)).toBe(false);
    expect(await api.get(`${path}/${client.id}`)).toBeRefused(404, 'OIDC_CLIENT_NOT_FOUND');
    const audit = await doorwell.sql(
      `SELECT type FROM audit_entries WHERE metadata ->> 'id' = $1 ORDER BY type`,
      [client.id],
    );
    expect(audit.map(({ type }) => type)).toEqual([
      'client.created',
      'client.deleted',
      'client.secret.generated',
      'client.updated',
    ]);
  },
);

test('a public client has no secret and no machine grant, and must use PKCE', async () => {
  const client = await ok(create({ client_type: 'public' }));
  expect(client).toMatchObject({
    client_secret: null,
    token_endpoint_auth_method: 'none',
    require_pkce: true,
    allowed_grant_types: ['authorization_code', 'refresh_token'],
  });
  expect(await app.backend.put(`oidc/clients/${client.id}`, { require_pkce: false })).toBeRefused(
    422,
    'VALIDATION_ERROR',
    'require_pkce',
  );
  expect(await app.admin.post(`${dashboardPath}/${client.id}/rotate-secret`)).toBeRefused(
    422,
    'VALIDATION_ERROR',
    'uses no secret',
  );
});

test.each([
  '/callback',
  'http://app.example.com/cb',
  'http://localhost.example.com/cb',
  'https://app.example.com/cb#',
  'https://*.example.com/cb',
  'https://user@app.example.com/cb',
  'https://app.example.com/a b',
  'https://app.example.com/é',
  'https:/callback',
  'localhost:3000/callback',
  'JavaScript://x/%0Aalert(1)',
  'data:text/html,x',
  'file:///callback',
])('%s is no redirect URI', async (uri) => {
  for (const field of ['redirect_uris', 'post_logout_redirect_uris'])
    expect(await create({ [field]: [uri] })).toBeRefused(422, 'VALIDATION_ERROR', field);
});

test('each bad field is named in a 422', async () => {
  const weak = generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey.export({
    format: 'jwk',
  });
  const secret = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({
    format: 'jwk',
  });
  for (const [fields, named] of [
    [{ name: undefined, redirect_uris: undefined }, ['name', 'redirect_uris']],
    [{ redirect_uris: [] }, ['redirect_uris']],
    [
      { allowed_scopes: ['admin'], allowed_resources: ['https://api.example.com'] },
      ['allowed_resources', 'allowed_scopes'],
    ],
    [{ allowed_grant_types: ['password'] }, ['allowed_grant_types']],
    [
      { client_type: 'public', allowed_grant_types: ['client_credentials'] },
      ['allowed_grant_types'],
    ],
    [
      { client_type: 'confidential', token_endpoint_auth_method: 'none' },
      ['token_endpoint_auth_method'],
    ],
    [
      { machine_scopes: ['two words'], required_permission: 'all', login_methods: [] },
      ['login_methods', 'machine_scopes', 'required_permission'],
    ],
    [{ backchannel_logout_uri: 'http://app.example.com/logout' }, ['backchannel_logout_uri']],
    [{ token_endpoint_auth_method: 'private_key_jwt' }, ['jwks']],
    ...[[], [weak], [secret], [null], 'keys'].map((keys) => [{ jwks: { keys } }, ['jwks']]),
  ]) {
    const reply = await create(fields);
    expect(reply).toBeRefused(422, 'VALIDATION_ERROR');
    expect(Object.keys(reply.body.error.details).sort()).toEqual(named);
  }
});

test('rotating the secret kills the old one at once, and racing rotations leave one', async () => {
  const client = await ok(create());
  expect(await works(client, client.client_secret)).toBe(true);
  const { replies } = await race(5, () =>
    app.admin.post(`${dashboardPath}/${client.id}/rotate-secret`),
  );
  expect(await works(client, client.client_secret)).toBe(false);
  const working = await Promise.all(
    replies.map(({ body }) => works(client, body.data.client_secret)),
  );
  expect(working.filter(Boolean)).toHaveLength(1);
});

test('several secrets work side by side, each until it expires or is revoked', async () => {
  const created = await ok(create());
  const { client } = await doorwell.get(RelyingPartiesService).findById(created.id);
  const [secrets, database] = [doorwell.get(ClientSecretsService), doorwell.get(Database)];
  const add = (terms) => database.transaction((tx) => secrets.add(tx, SYSTEM, client, terms));
  const [second, lapsed] = [await add({ label: 'CI' }), await add({ expiresAt: new Date() })];
  const working = () =>
    Promise.all(
      [created.client_secret, second.value, lapsed.value].map((value) => works(created, value)),
    );
  expect(await working()).toEqual([true, true, false]);
  await database.transaction((tx) => secrets.revoke(tx, SYSTEM, client, second.secret.id));
  expect(await working()).toEqual([true, false, false]);
});

test('branding falls back, part by part, from client to application to organization', async () => {
  const branded = await doorwell.newApp({ settings: { branding: { primary_color: '#222222' } } });
  await branded.configureOrganization({
    branding: { primary_color: '#333333', background: '#eeeeee' },
  });
  const { id } = await TestParty.create(branded);
  const brand = (fields) =>
    branded.admin.put(
      `/api/dashboard/applications/${branded.id}/oidc-clients/${id}/branding`,
      fields,
    );
  expect((await ok(brand({ brand_name: 'Acme', brand_color: '#111111' }))).branding).toEqual({
    name: 'Acme',
    logo_url: null,
    color: '#111111',
    background: '#eeeeee',
  });
  expect((await ok(brand({ brand_color: null }))).branding).toMatchObject({
    name: 'Acme',
    color: '#222222',
  });
  expect(await brand({ brand_color: 'red' })).toBeRefused(422, 'VALIDATION_ERROR', 'brand_color');
});

test("only those with the right reach a client, and never another application's", async () => {
  const [{ id }, sibling] = [
    await ok(create()),
    await doorwell.newApp({ organization_id: app.organizationId }),
  ];
  for (const method of ['get', 'put', 'delete'])
    expect(await sibling.backend[method](`oidc/clients/${id}`)).toBeRefused(
      404,
      'OIDC_CLIENT_NOT_FOUND',
    );
  expect(await app.backend.put('oidc/clients/nonsense')).toBeRefused(404, 'OIDC_CLIENT_NOT_FOUND');
  expect(await (await app.keyWith(['roles:read'])).get('oidc/clients')).toBeRefused(
    403,
    'AUTHZ_INSUFFICIENT_PERMISSIONS',
  );
  expect(await app.backend.get(dashboardPath)).toBeRefused(401, 'AUTH_INVALID_API_KEY');

  const auditor = await doorwell.newOperator('auditor');
  const ofApplication = await doorwell.newOperator(['app-manager', `app:${app.id}`]);
  for (const operator of [auditor, ofApplication]) {
    await ok(operator.get(dashboardPath));
    expect(await operator.post(dashboardPath, NOTES)).toBeRefused(
      403,
      'AUTHZ_INSUFFICIENT_PERMISSIONS',
      'client:create',
    );
    expect(await operator.put(`${app.path}/oidc/clients/${id}`, {})).toBeRefused(
      403,
      'AUTHZ_INSUFFICIENT_PERMISSIONS',
      'client:update',
    );
  }
  await ok(
    (await doorwell.newOperator(['app-manager', `org:${app.organizationId}`])).post(
      dashboardPath,
      NOTES,
    ),
  );
});

test('the built-in application and the admin organization have only each other', async () => {
  const {
    id,
    organization_id: organizationId,
    issuer,
  } = await ok(app.admin.get('applications/doorwell'));
  const builtIn = { id, organizationId, issuer, public: app.public };
  for (const [offered, customer] of [
    [app, builtIn],
    [builtIn, app],
  ])
    await expect(TestParty.offer(doorwell, offered, customer)).rejects.toMatchObject({
      code: 'RESOURCE_PROTECTED',
    });
  const path = `/api/dashboard/applications/${id}/oidc-clients`;
  expect(await (await doorwell.newOperator('app-manager')).post(path, NOTES)).toBeRefused(
    403,
    'RESOURCE_PROTECTED',
  );
  await ok(app.admin.post(path, NOTES));
});
