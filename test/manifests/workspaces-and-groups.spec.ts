import { ok, race } from '../support/client.js';
import { Doorwell, useDoorwell } from '../support/doorwell.js';
import { DENIED, inDays, PROTECTED } from '../support/operators.js';
import { useReceiver } from '../support/receiver.js';
import { apply, send, shop } from './manifests.js';

const receiver = useReceiver();
const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: receiver.host }));
let admin;

beforeAll(async () => {
  admin = await doorwell.admin();
});

const email = 'ada@example.com';
const reasonsOf = (items) => items.map(({ reason }) => reason);
const lastAudited = async () =>
  (await doorwell.sql('SELECT max(position) FROM audit_entries'))[0].max;

/** A shop with one user, and the arrays that give it a workspace and two groups. */
async function newShop() {
  const base = shop();
  const org = { organization_slug: base.organizations[0].slug };
  const app = { application_slug: base.applications[0].slug };
  await apply(admin, { ...base, users: [{ ...org, email, email_verified: true }] });
  const { id, organization_id } = await ok(admin.get(`applications/${app.application_slug}`));
  const [user] = await ok(admin.get(`organizations/${organization_id}/users`));
  const api = admin.at(`/api/v1/applications/${id}`);
  const inside = { ...org, workspace_slug: 'initech' };
  const manifest = {
    workspaces: [{ ...org, name: 'Initech', scope: 'company:7', metadata: { plan: 'gold' } }],
    groups: [
      { ...org, name: 'Sales', description: 'They sell' },
      { ...inside, name: 'Sales' },
    ],
    clients: [{ ...base.clients[0], allowed_groups: ['Sales'] }],
    group_role_assignments: [
      { ...org, ...app, group_name: 'Sales', role_slug: 'viewer', expires_at: '2099-01-01' },
      { ...inside, ...app, group_name: 'Sales', role_slug: 'viewer' },
    ],
    workspace_members: [{ ...inside, ...app, email, role_slugs: ['sales-manager'] }],
    group_members: [org, inside].map((owner) => ({ ...owner, group_name: 'Sales', email })),
  };
  const can = async (permission, scope?) =>
    (await ok(api.post('authz/check', { user_id: user.id, permission, scope }))).allowed;
  const client = async () => (await ok(api.get('oidc/clients'))).find(({ name }) => name === 'Web');
  return { org, app, id, organization_id, user, api, manifest, can, client };
}

async function filledShop() {
  const made = await newShop();
  const report = await apply(admin, made.manifest, 'overwrite');
  const workspace = await ok(made.api.get('workspaces/initech'));
  const [[own], [theirs]] = [
    await ok(made.api.get('groups')),
    await ok(made.api.get(`groups?workspace_id=${workspace.id}`)),
  ];
  return { ...made, report, workspace, own, theirs };
}

test('a manifest makes workspaces and groups that work', async () => {
  const { report, workspace, own, theirs, api, can, client } = await filledShop();
  expect(report.created).toHaveLength(8);
  expect(workspace).toMatchObject({
    scope: 'company:7',
    metadata: { plan: 'gold' },
    members_count: 1,
  });
  expect([own, theirs]).toMatchObject([
    { description: 'They sell', members_count: 1 },
    { members_count: 1 },
  ]);
  expect(await ok(api.get(`groups/${theirs.id}/roles`))).toMatchObject([{ scope: 'company:7' }]);
  expect([
    await can('deals:read'),
    await can('deals:write'),
    await can('deals:write', 'company:7'),
  ]).toEqual([true, false, true]);
  expect((await client()).allowed_groups).toEqual([own.id]);
});

test.each(['merge', 'overwrite'])('a second %s writes nothing', async (mode) => {
  const { manifest } = await filledShop();
  const before = await lastAudited();
  const report = await apply(admin, manifest, mode);
  expect(report).toMatchObject({ created: [], updated: [] });
  expect(reasonsOf(report.skipped)).toEqual(Array(9).fill('unchanged'));
  expect(await lastAudited()).toBe(before);
});

test('webhooks tell of an import, though it comes through no application', async () => {
  const { manifest, api, user } = await newShop();
  const events = ['group.created', 'group.member_added', 'workspace.created'];
  const hook = await receiver.subscribe({ backend: api }, events);
  await apply(admin, {
    ...manifest,
    groups: [manifest.groups[0]],
    group_role_assignments: [],
    group_members: [manifest.group_members[0]],
  });
  const [{ id: group_id }] = await ok(api.get('groups'));
  const group = { group_id, group_name: 'Sales', workspace_id: null };
  expect(
    Object.fromEntries((await hook.received(3)).map(({ event, data }) => [event, data])),
  ).toEqual({
    'group.created': group,
    'group.member_added': { ...group, user_id: user.id },
    'workspace.created': expect.objectContaining({ slug: 'initech', scope: 'company:7' }),
  });
});

test('a dry run keeps nothing, and imports at once make each thing once', async () => {
  const { manifest, api } = await newShop();
  const preview = await apply(admin, manifest, 'dry-run');
  expect([await ok(api.get('workspaces')), await ok(api.get('groups'))]).toEqual([[], []]);
  const { replies } = await race(3, () => send(admin, manifest));
  expect(replies.flatMap(({ body }) => body.data.created)).toEqual(preview.created);
});

test('an overwrite changes what differs, and neither reopens a workspace nor takes a role', async () => {
  const { manifest, api, own, user } = await filledShop();
  await ok(api.put('workspaces/initech', { status: 'suspended' }));
  Object.assign(manifest.workspaces[0], { slug: 'initech', name: 'Initrode', status: 'active' });
  manifest.groups[0].description = null;
  manifest.group_role_assignments[0].expires_at = '2098-01-01';
  manifest.workspace_members[0].role_slugs = ['viewer'];
  const report = await apply(admin, manifest, 'overwrite');
  expect(reasonsOf(report.updated)).toEqual(['name', 'description', 'expires_at']);
  expect(await ok(api.get(`users/${user.id}/workspaces`))).toMatchObject([
    { name: 'Initrode', status: 'suspended', roles: ['sales-manager', 'viewer'] },
  ]);
  expect(await ok(api.get(`groups/${own.id}/roles`))).toMatchObject([
    { expires_at: expect.stringMatching(/^2098/) },
  ]);
  expect(await apply(admin, manifest, 'overwrite')).toMatchObject({ created: [], updated: [] });
});

test("a group's role whose date has passed is skipped", async () => {
  const { manifest, can } = await newShop();
  manifest.group_role_assignments[0].expires_at = '2020-01-01';
  expect(reasonsOf((await apply(admin, manifest)).skipped)).toContain('expired');
  expect(await can('deals:read')).toBe(false);
});

test('a workspace adopts the scope of the application that the item names', async () => {
  const { org, app, api, can } = await newShop();
  await apply(admin, {
    user_role_assignments: [{ ...org, ...app, email, role_slug: 'viewer', scope: 'company:1' }],
  });
  const item = { ...org, name: 'Hooli', scope: 'company:1' };
  expect(await send(admin, { workspaces: [item] })).toBeRefused(
    400,
    'VALIDATION_INVALID_FORMAT',
    'uses this scope',
  );
  await apply(admin, { workspaces: [{ ...item, ...app }] });
  expect(await ok(api.get('workspaces/hooli/members'))).toMatchObject([
    { email, source: 'adopted' },
  ]);
  expect(await can('deals:read', 'company:1')).toBe(true);
});

test.each([
  ['workspaces', { scope: 'company:8' }, 'slug', 'taken by a workspace with another scope'],
  ['groups', { workspace_slug: 'nowhere' }, 'workspace_slug', 'names no workspace'],
  ['clients', { allowed_groups: ['sales'] }, 'allowed_groups', '"sales", which names no group'],
  ['group_role_assignments', { group_name: 'Legal' }, 'group_name', 'names no group'],
  ['group_role_assignments', { application_slug: 'doorwell' }, 'application_slug', 'not at home'],
  ['workspace_members', { application_slug: undefined }, 'role_slugs', 'needs application_slug'],
  ['workspace_members', { role_slugs: ['boss'] }, '', 'no role "boss"'],
  ['workspace_members', { roles: ['viewer'] }, 'roles', 'not a known field'],
  ['group_members', { email: 'bob@example.com' }, 'email', 'names no user'],
])('%s with %j is refused at its place', async (array, change, field, words) => {
  const { manifest } = await filledShop();
  Object.assign(manifest[array][0], change);
  const { status, body } = await send(admin, manifest, 'overwrite');
  expect([status, body.error.details]).toEqual([
    400,
    { [`${array}[0]${field && `.${field}`}`]: [expect.stringContaining(words)] },
  ]);
});

test("a workspace's group takes only its members, who need no application", async () => {
  const { manifest, api } = await newShop();
  const member = {
    ...manifest.workspace_members.pop(),
    application_slug: undefined,
    role_slugs: undefined,
  };
  expect(await send(admin, manifest)).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', 'not a member');
  await apply(admin, { ...manifest, workspace_members: [member] });
  expect(await ok(api.get('workspaces/initech/members'))).toMatchObject([{ email, roles: [] }]);
});

test('one import adds at most 2,000 members', async () => {
  const { org, organization_id, api } = await newShop();
  const users = await doorwell.sql(
    `INSERT INTO users (organization_id, email, email_verified_at)
     SELECT $1, n || '@example.com', now() FROM generate_series(1, 41) n RETURNING email`,
    [organization_id],
  );
  const groups = Array.from({ length: 49 }, (_, n) => ({ ...org, name: `Group ${n}` }));
  const group_members = groups.flatMap(({ name }) =>
    users.map((user) => ({ ...org, ...user, group_name: name })),
  );
  expect(await send(admin, { groups, group_members })).toBeRefused(
    400,
    'VALIDATION_INVALID_FORMAT',
    'group_members[2000]: One import adds at most 2000',
  );
  expect(await ok(api.get('groups'))).toEqual([]);
});

describe('rights', () => {
  const keyWith = async (permissions, fields = {}) => {
    const { id } = await ok(admin.get('applications/doorwell'));
    const input = { permissions: ['import:write', ...permissions], ...fields };
    const { key } = await ok(admin.post(`/api/v1/applications/${id}/api-keys`, input));
    return doorwell.anonymous.at('/api/admin').bearer(key);
  };

  test('each item takes role:assign to write, and user:read to compare', async () => {
    const { manifest } = await newShop();
    delete manifest.clients;
    const [blind, reader, assigner] = [
      await keyWith(['app:read', 'app:update']),
      await keyWith(['user:read', 'user:update', 'app:update']),
      await keyWith(['role:assign']),
    ];
    for (const [array, items] of Object.entries(manifest)) {
      const part = { [array]: items };
      expect(await send(blind, part, 'dry-run')).toBeRefused(...DENIED, 'user:read');
      expect(await send(reader, part)).toBeRefused(...DENIED, 'role:assign');
      expect((await apply(assigner, part)).created).toHaveLength(items.length);
      expect((await apply(reader, part)).created).toEqual([]);
    }
    manifest.workspaces[0].metadata = null;
    manifest.groups[0].description = null;
    manifest.group_role_assignments[0].expires_at = null;
    for (const array of ['workspaces', 'groups', 'group_role_assignments'])
      expect(await send(reader, { [array]: manifest[array] }, 'overwrite')).toBeRefused(
        ...DENIED,
        'role:assign',
      );
  });

  test('nobody hands out more than they hold, or for longer', async () => {
    const { org, app, api, manifest } = await filledShop();
    const permissions = ['accounts:read', 'doorwell-members:manage'];
    await ok(api.post('roles', { name: 'boss', display_name: 'Boss', permissions }));
    const held = { ...org, ...app, group_name: 'Bosses', role_slug: 'boss', expires_at: inDays(1) };
    await apply(admin, { groups: [{ ...org, name: 'Bosses' }], group_role_assignments: [held] });
    const [assigner, temporary] = [
      await keyWith(['role:assign']),
      await keyWith(['*:*'], { expires_at: inDays(0.5) }),
    ];
    for (const part of [
      { group_role_assignments: [{ ...held, group_name: 'Sales' }] },
      { group_role_assignments: [{ ...held, expires_at: null }] },
      { group_members: [{ ...org, group_name: 'Bosses', email }] },
      { workspace_members: [{ ...manifest.workspace_members[0], role_slugs: ['boss'] }] },
    ]) {
      expect(await send(assigner, part, 'overwrite')).toBeRefused(...DENIED, 'do not hold');
      expect(await send(temporary, part, 'overwrite')).toBeRefused(...DENIED, 'for longer');
    }
  });

  test.each(['workspaces', 'groups'])('the admin organization gets no %s', async (array) => {
    const item = { organization_slug: 'doorwell-admin', name: 'Staff' };
    expect(await send(admin, { [array]: [item] })).toBeRefused(
      ...PROTECTED,
      'no workspaces or groups',
    );
  });
});

test("an export takes groups to another server, and nothing of a workspace's", async () => {
  const { org, app, api, own, theirs, client, manifest } = await filledShop();
  const [{ role }] = await ok(api.get(`groups/${own.id}/roles`));
  await ok(api.post(`groups/${own.id}/roles`, { role_id: role.id, scope: 'company:7' }));
  await ok(api.put(`oidc/clients/${(await client()).id}`, { allowed_groups: [theirs.id, own.id] }));
  const portal = { name: 'Portal', redirect_uris: ['https://portal.example/cb'] };
  await ok(api.post('oidc/clients', { ...portal, allowed_groups: [theirs.id] }));

  const { body: exported } = await admin.get('export/manifest');
  const ofShop = (items) =>
    items.filter((item) => item.organization_slug === org.organization_slug);
  expect(JSON.stringify(exported)).not.toMatch(/initech|company:7|ada@/i);
  expect(ofShop(exported.groups)).toEqual([manifest.groups[0]]);
  expect(ofShop(exported.group_role_assignments)).toEqual([
    {
      ...manifest.group_role_assignments[0],
      scope: null,
      expires_at: expect.stringMatching(/^2099/),
    },
  ]);
  expect(await apply(admin, exported, 'overwrite')).toMatchObject({ created: [], updated: [] });

  const empty = new Doorwell();
  try {
    const other = await (await empty.start()).admin();
    await apply(other, exported, 'overwrite');
    expect((await other.get('export/manifest')).body).toEqual(exported);
    const { id } = await ok(other.get(`applications/${app.application_slug}`));
    const there = other.at(`/api/v1/applications/${id}`);
    const [group] = await ok(there.get('groups'));
    const clients = await ok(there.get('oidc/clients'));
    expect(
      Object.fromEntries(clients.map(({ name, allowed_groups }) => [name, allowed_groups])),
    ).toEqual({
      Web: [group.id],
      Portal: [],
      Job: null,
    });
  } finally {
    await empty.stop();
  }
});

test("a client's list is replaced only by an item that has one, and keeps a workspace's groups", async () => {
  const { api, own, theirs, client, manifest } = await filledShop();
  await ok(api.put(`oidc/clients/${(await client()).id}`, { allowed_groups: [own.id, theirs.id] }));
  const allowedAfter = async (fields) => {
    await apply(admin, { clients: [{ ...manifest.clients[0], ...fields }] }, 'overwrite');
    return (await client()).allowed_groups;
  };
  expect(await allowedAfter({ allowed_groups: undefined, description: 'New' })).toEqual([
    own.id,
    theirs.id,
  ]);
  expect(await allowedAfter({ allowed_groups: [] })).toEqual([theirs.id]);
  expect(await allowedAfter({ allowed_groups: null })).toBeNull();
});
