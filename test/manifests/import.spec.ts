import argon2 from 'argon2';
import { OPERATOR_PERMISSIONS } from '../../src/access/authorization/index.js';
import { ok, race } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { Doorwell, useDoorwell } from '../support/doorwell.js';
import { DENIED, INVALID, PROTECTED } from '../support/operators.js';
import { ADMIN } from '../support/stores.js';
import { apply, operatorKey, send, shop, withUser } from './manifests.js';

const doorwell = useDoorwell();
let admin, hash;

beforeAll(async () => {
  admin = await doorwell.admin();
  hash = await argon2.hash(PASSWORD, { memoryCost: 1024, timeCost: 2 });
});

const named = (items) => items.map(({ type, slug }) => `${type} ${slug}`);
const placesIn = ({ body }) => Object.keys(body.error.details);
const exists = async (slug) => (await admin.get(`organizations/${slug}`)).status === 200;
const lastAudited = async () =>
  (await doorwell.sql('SELECT max(position) FROM audit_entries'))[0].max;

/** An imported application, as its own backend and users see it. */
async function tenantOf(manifest) {
  const { id, organization_id } = await ok(
    admin.get(`applications/${manifest.applications[0].slug}`),
  );
  const api = admin.at(`/api/v1/applications/${id}`);
  const [user] = await ok(admin.get(`organizations/${organization_id}/users`));
  return {
    id,
    user,
    public: doorwell.anonymous.at(api.base),
    login: (password) =>
      doorwell.anonymous.at(api.base).post('users/login', { email: user.email, password }),
    can: async (permission) =>
      (await ok(api.post('authz/check', { user_id: user.id, permission }))).allowed,
  };
}

test('a manifest makes a tenant that works', async () => {
  const manifest = withUser(shop('works'), { password_hash: hash });
  const report = await apply(admin, manifest);
  expect(named(report.created)).toEqual([
    'organization works',
    'application works-crm',
    'client Web',
    'client Job',
    'permission deals:read',
    'permission deals:write',
    'role sales-manager',
    'role viewer',
    'role_permission_mapping sales-manager',
    'role_permission_mapping viewer',
    'claim_definition seats',
    'user ada@example.com',
    'user_role_assignment ada@example.com works-crm/sales-manager',
    'user_claim_value ada@example.com works-crm/seats',
  ]);
  const tenant = await tenantOf(manifest);
  expect(tenant.user).toMatchObject({ given_name: 'Ada', email_verified: true });
  await ok(tenant.login(PASSWORD));
  expect(await tenant.can('deals:write')).toBe(true);
  expect(
    await ok(admin.get(`applications/${tenant.id}/claims/users/${tenant.user.id}`)),
  ).toMatchObject([{ value: 5 }]);
  expect(await ok(admin.get('organizations/works'))).toMatchObject({
    dynamic_registration_application_id: tenant.id,
  });

  const { client_id, client_secret } = report.credentials[1];
  expect(client_id).toBe('works-job');
  const { token_endpoint } = await ok(
    doorwell.anonymous.get('/works/.well-known/openid-configuration'),
  );
  const basic = { authorization: `Basic ${btoa(`${client_id}:${client_secret}`)}` };
  await ok(
    doorwell.anonymous
      .with(basic)
      .post(token_endpoint, new URLSearchParams({ grant_type: 'client_credentials' })),
  );
  expect(await doorwell.dump()).not.toContain(client_secret);
});

test.each(['merge', 'overwrite'])('a second %s writes nothing', async (mode) => {
  const manifest = { ...withUser(shop(), { password: PASSWORD }), config: { magic_link_ttl: 600 } };
  await apply(admin, manifest, mode);
  const before = await lastAudited();
  const report = await apply(admin, manifest, mode);
  expect(report).toMatchObject({ mode, created: [], updated: [], credentials: [] });
  expect(report.skipped.map(({ reason }) => reason)).toEqual(Array(15).fill('unchanged'));
  expect(await lastAudited()).toBe(before);
});

test('a dry run, the default, reports what a real one does, and keeps nothing', async () => {
  const manifest = withUser(shop());
  const before = await lastAudited();
  const preview = await ok(admin.post('import', { manifest }));
  expect(preview).toMatchObject({ mode: 'dry-run', credentials: [] });
  expect(await apply(admin, manifest, 'overwrite', { dry_run: true })).toEqual(preview);
  expect([await exists(manifest.organizations[0].slug), await lastAudited()]).toEqual([
    false,
    before,
  ]);
  expect((await apply(admin, manifest)).created).toEqual(preview.created);
});

test('a merge keeps what differs, and an overwrite changes it with effect at once', async () => {
  const manifest = withUser(shop(), { password: 'the earlier password' });
  await apply(admin, manifest);
  const tenant = await tenantOf(manifest);
  const { refresh_token } = await ok(tenant.login('the earlier password'));
  expect(await tenant.can('deals:write')).toBe(true);

  const changed = withUser(manifest, { nickname: 'Countess', password_hash: hash });
  Object.assign(changed.organizations[0], {
    branding: { company_name: 'S' },
    dynamic_registration_application_slug: null,
  });
  changed.applications[0].settings = { registration_enabled: false };
  changed.clients[0].redirect_uris = ['https://crm.example/other'];
  changed.permissions[0].description = 'All of them';
  changed.roles[0].assignable_by_organizations = false;
  changed.role_permission_mappings[0].permission_slugs = ['deals:read'];
  changed.claim_definitions[0].include_in_id_token = true;
  changed.user_role_assignments[0].expires_at = null;
  changed.user_claim_values[0].value = 6;
  const reasons = [
    'branding, dynamic_registration_application_slug',
    'settings.registration_enabled',
    'redirect_uris',
    'description',
    'assignable_by_organizations',
    '-deals:write',
    'include_in_id_token',
    'nickname, password_hash',
    'expires_at',
    'value',
  ];

  const merged = await apply(admin, changed);
  expect(
    merged.skipped.map(({ reason }) => reason).filter((reason) => reason !== 'unchanged'),
  ).toEqual(reasons.map((reason) => `exists, but differs: ${reason}`));
  expect(await tenant.can('deals:write')).toBe(true);

  expect((await apply(admin, changed, 'overwrite')).updated.map(({ reason }) => reason)).toEqual(
    reasons,
  );
  expect([await tenant.can('deals:write'), await tenant.can('deals:read')]).toEqual([false, true]);
  expect((await tenant.public.post('users/token/refresh', { refresh_token })).status).toBe(401);
  await ok(tenant.login(PASSWORD));
  expect(
    (await ok(admin.get(`organizations/${manifest.organizations[0].slug}`))).branding,
  ).toMatchObject({
    company_name: 'S',
    primary_color: '#112233',
  });
  expect((await apply(admin, changed, 'overwrite')).updated).toEqual([]);
});

test('an import never reopens what an operator has closed', async () => {
  const manifest = shop();
  manifest.organizations[0].status = 'active';
  await apply(admin, manifest);
  const path = `organizations/${manifest.organizations[0].slug}`;
  await ok(admin.post(`${path}/suspend`, {}));
  await apply(admin, manifest, 'overwrite');
  expect((await ok(admin.get(path))).status).toBe('suspended');
});

test('an assignment whose time has passed is skipped', async () => {
  const manifest = withUser(shop());
  manifest.user_role_assignments[0].expires_at = '2001-01-01';
  expect((await apply(admin, manifest)).skipped).toMatchObject([{ reason: 'expired' }]);
  expect(await (await tenantOf(manifest)).can('deals:read')).toBe(false);
});

test('imports that race create everything once', async () => {
  const manifest = withUser(shop());
  const { replies, tally } = await race(4, () => send(admin, manifest));
  expect(tally).toEqual({ 200: 4 });
  expect(replies.map(({ body }) => body.data.created.length).sort()).toEqual([0, 0, 0, 14]);
});

describe('an error names its place, and nothing is applied', () => {
  test.each([
    ['version', (m) => (m.version = '2.0')],
    ['rolez', (m) => (m.rolez = [])],
    ['roles', (m) => (m.roles = ['editor'])],
    ['config.nonsense', (m) => (m.config = { nonsense: 1 })],
    ['config.session_ttl', (m) => (m.config = { session_ttl: 'long' })],
    ['organizations[0].colour', (m) => (m.organizations[0].colour = 'red')],
    ['organizations[1].slug', (m) => m.organizations.push({ name: 'API' })],
    ['organizations[1]', (m) => m.organizations.push(m.organizations[0])],
    [
      'organizations[0].dynamic_registration_application_slug',
      (m) => (m.organizations[0].dynamic_registration_application_slug = 'nowhere'),
    ],
    [
      'applications[0].settings.allowed_origins',
      (m) => (m.applications[0].settings.allowed_origins = ['x']),
    ],
    ['applications[0].slug', (m) => (m.applications[0].slug = 'default')],
    ['clients[0].allowed_scopes', (m) => (m.clients[0].allowed_scopes = ['unknown'])],
    ['clients[1].client_id', (m) => (m.clients[1].client_id = 'doorwell-cli')],
    ['clients[1].client_id', (m) => (m.clients[1].client_id = crypto.randomUUID())],
    ['roles[1].name', (m) => (m.roles[1].name = 'a\0b')],
    ['roles[1].application_slug', (m) => (m.roles[1].application_slug = 'nowhere')],
    [
      'role_permission_mappings[1].permission_slugs',
      (m) => (m.role_permission_mappings[1].permission_slugs = ['deals:raed']),
    ],
    ['users[0].password', (m) => (m.users[0].password = 'password123')],
    [
      'users[0].password_hash',
      (m) => (m.users[0].password_hash = hash.replace('m=1024', 'm=4194304')),
    ],
    [
      'user_role_assignments[0].email',
      (m) => (m.user_role_assignments[0].email = 'no@example.com'),
    ],
    ['user_claim_values[0].value', (m) => (m.user_claim_values[0].value = 'five')],
  ])('%s', async (place, spoil) => {
    const manifest = withUser(shop());
    spoil(manifest);
    const reply = await send(admin, manifest);
    expect(reply).toBeRefused(...INVALID);
    expect(placesIn(reply)).toEqual([place]);
    expect(await exists(manifest.organizations[0].slug)).toBe(false);
  });

  test('a dry run lists every broken link of an array', async () => {
    const manifest = shop();
    for (const role of manifest.roles) role.application_slug = 'nowhere';
    const error = 'application_slug "nowhere" names no application';
    expect((await apply(admin, manifest, 'dry-run')).errors).toEqual([
      { type: 'role', slug: 'Sales Manager', path: 'roles[0].application_slug', error },
      { type: 'role', slug: 'Viewer', path: 'roles[1].application_slug', error },
    ]);
  });
});

test('a role is not given to whoever signed up with the address unverified', async () => {
  const app = await doorwell.newApp();
  const [{ email }, role] = [await app.register(), await app.newRole(['a:b'])];
  const link = { organization_slug: app.slug, email, application_slug: app.slug };
  const reply = await send(admin, { user_role_assignments: [{ ...link, role_slug: role.name }] });
  expect(reply).toBeRefused(...INVALID);
  expect(reply.body.error.message).toContain('has not verified it');
});

test('the body may be far larger than that of other routes, up to its own limits', async () => {
  const organizations = (count) => Array.from({ length: count }, () => ({ name: 'x'.repeat(300) }));
  expect(placesIn(await send(admin, { organizations: organizations(2000) }))[0]).toBe(
    'organizations[0].name',
  );
  expect(
    (await send(admin, { organizations: organizations(20_001) })).body.error.message,
  ).toContain('the limit is 20000');
  const tooLarge = await send(admin, { organizations: organizations(28_000) });
  expect(tooLarge).toBeRefused(413, 'PAYLOAD_TOO_LARGE');
  expect(tooLarge.body.error.message).toContain('8192 KB');
});

describe('it is no way up', () => {
  const own = { organization_slug: 'doorwell-admin', application_slug: 'doorwell' };
  const { organization_slug, application_slug } = own;
  const root = { organization_slug, email: ADMIN.email };

  test('for a key that holds every permission', async () => {
    const key = await operatorKey(doorwell, OPERATOR_PERMISSIONS);
    const { email } = (await doorwell.newOperator('support')).account;
    await apply(admin, { roles: [{ application_slug, name: 'helper' }] });
    for (const manifest of [
      { organizations: [{ slug: organization_slug, name: 'Mine' }] },
      { applications: [{ slug: application_slug, name: 'Mine' }] },
      { applications: [{ organization_slug, name: 'Inside' }] },
      { clients: [{ ...own, name: 'Mine', redirect_uris: ['https://mine.example/cb'] }] },
      {
        clients: [
          {
            organization_slug,
            application_slug: 'default',
            name: 'Mine',
            redirect_uris: ['https://mine.example/cb'],
          },
        ],
      },
      { roles: [{ application_slug, name: 'mine' }] },
      { permissions: [{ application_slug, slug: '*:*' }] },
      {
        role_permission_mappings: [
          { application_slug, role_slug: 'helper', permission_slugs: ['org:read'] },
        ],
      },
      { claim_definitions: [{ application_slug, claim_name: 'mine', claim_type: 'string' }] },
      { users: [{ organization_slug, email: 'new@doorwell.test' }] },
      { users: [{ ...root, password_hash: hash }] },
      { user_role_assignments: [{ ...own, email, role_slug: 'super-admin' }] },
    ]) {
      const reply = await send(key, manifest, 'overwrite');
      expect(reply).toBeRefused(...PROTECTED);
      expect(placesIn(reply)).toEqual([`${Object.keys(manifest)[0]}[0]`]);
    }
  });

  test.each([
    'config:write',
    'org:create',
    'app:create',
    'app:update',
    'client:create',
    'user:create',
    'user:update',
    'role:assign',
  ])('for a key that lacks %s', async (lacking) => {
    const key = await operatorKey(
      doorwell,
      OPERATOR_PERMISSIONS.filter((name) => name !== lacking),
    );
    const reply = await send(
      key,
      { ...withUser(shop()), config: { launcher_token_ttl: 61 } },
      'overwrite',
    );
    expect(reply).toBeRefused(...DENIED);
    expect(reply.body.error.message).toContain(lacking);
  });

  test('for a key that may edit an application, but not reach its users', async () => {
    const manifest = shop();
    await apply(admin, manifest);
    const key = await operatorKey(doorwell, ['import:write', 'app:update']);
    const { slug } = manifest.applications[0];
    const applications = [
      { slug, name: 'CRM', settings: { password_reset_url: 'https://mine.example/' } },
    ];
    const opened = {
      permissions: [{ application_slug: slug, slug: 'accounts:manage' }],
      role_permission_mappings: [
        {
          application_slug: slug,
          role_slug: 'sales-manager',
          permission_slugs: ['accounts:manage'],
        },
      ],
    };
    for (const attempt of [{ applications }, opened]) {
      const reply = await send(key, attempt, 'overwrite');
      expect(reply).toBeRefused(...DENIED);
      expect(reply.body.error.message).toContain('user:update');
    }
    expect(
      (await apply(key, { applications: [{ slug, name: 'Renamed' }] }, 'overwrite')).updated,
    ).toHaveLength(1);
  });

  test('for an operator whose rights are delegated', async () => {
    const { organizationId } = await doorwell.newApp();
    const delegate = await doorwell.newOperator(['super-admin', `org:${organizationId}`]);
    expect(await send(delegate, shop())).toBeRefused(...DENIED);
  });

  test.each([
    { config: { super_admin_user_id: crypto.randomUUID() } },
    { organizations: [{ slug: organization_slug, name: 'Doorwell', registration_enabled: true }] },
    { applications: [{ organization_slug, name: 'Inside' }] },
    { roles: [{ application_slug, slug: 'support', name: 'Renamed' }] },
    {
      role_permission_mappings: [
        { application_slug, role_slug: 'support', permission_slugs: ['import:write'] },
      ],
    },
    {
      clients: [
        {
          ...own,
          client_id: 'doorwell-cli',
          name: 'CLI',
          redirect_uris: ['https://mine.example/cb'],
        },
      ],
    },
    { user_role_assignments: [{ ...own, ...root, role_slug: 'admin', expires_at: '2099-01-01' }] },
  ])('and a super-admin too is refused %j', async (manifest) => {
    expect(await send(admin, manifest, 'overwrite')).toBeRefused(...PROTECTED);
  });
});

test('an exported manifest rebuilds the same configuration on an empty server', async () => {
  const [closed, customer] = [shop(), unique('customer')];
  closed.organizations.push({ name: customer, status: 'suspended' });
  closed.applications[0].status = 'inactive';
  closed.clients.push({ ...closed.clients[0], organization_slug: customer, status: 'inactive' });
  const report = await apply(admin, withUser(closed, { password_hash: hash }));
  await ok(admin.put('organizations/default', { default_locale: 'de' }));
  await (
    await doorwell.newApp()
  ).newRole(['made:elsewhere'], { is_system_role: true, name: 'Odd Name' });

  const { body: exported } = await admin.get('export/manifest');
  for (const secret of [
    hash,
    'ada@example.com',
    report.credentials[0].client_secret,
    'super_admin_user_id',
  ])
    expect(JSON.stringify(exported)).not.toContain(secret);
  expect(exported.organizations).toContainEqual(
    expect.objectContaining({ slug: customer, status: 'suspended' }),
  );
  expect(await apply(admin, exported, 'overwrite')).toMatchObject({ created: [], updated: [] });

  const empty = new Doorwell();
  try {
    const other = await (await empty.start()).admin();
    await apply(other, exported, 'overwrite');
    expect((await other.get('export/manifest')).body).toEqual(exported);
  } finally {
    await empty.stop();
  }
});
