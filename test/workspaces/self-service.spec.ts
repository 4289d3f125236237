import { randomUUID } from 'node:crypto';
import {
  assign,
  FORBIDDEN,
  INVALID,
  newTeam,
  NOT_FOUND,
  tomorrow,
} from '../authorization/support.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { LAST_ADMIN, MANAGE_MEMBERS, newProduct, NOT_A_MEMBER, TestWorkspace } from './support.js';

const LACKS = [...FORBIDDEN, 'do not hold: billing:pay'];
const OUTRANKED = [...FORBIDDEN, 'holds more than you'];

const doorwell = useDoorwell();
let app, acme, admin, viewer;

beforeEach(async () => {
  app = await newProduct(doorwell);
  acme = await TestWorkspace.create(app);
  [admin, viewer] = [await acme.newMember('admin'), await acme.newMember('viewer')];
});

const teamOf = (workspace, client, { roles = [], ...fields } = {}) =>
  newTeam(client, {
    ...fields,
    workspace_id: workspace.id,
    roles: roles.map((role) => [role, { scope: workspace.scope }]),
  });

test('a user creates a workspace and owns it, where the application says so', async () => {
  const create = (fields) => viewer.client.post('workspaces', { name: 'Mine', ...fields });
  expect(await create()).toBeRefused(...FORBIDDEN, 'doorwell-workspaces:manage');
  await app.configure({ workspace_creator_role: 'founder' });
  expect(await create()).toBeRefused(...NOT_FOUND, 'workspace_creator_role');
  await app.configure({ workspace_creator_role: 'owner' });
  expect(await create({ scope: 'company:42' })).toBeRefused(...FORBIDDEN, 'scope');
  expect(await create({ metadata: { plan: 'enterprise' } })).toBeRefused(...FORBIDDEN, 'metadata');

  const { id, scope, members_count } = await ok(create());
  expect(members_count).toBe(1);
  expect(await ok(viewer.client.get(`workspaces/${id}/members`))).toMatchObject([
    { user_id: viewer.id, roles: ['owner'], source: 'creator' },
  ]);
  expect(await app.can(viewer.id, 'billing:pay', { scope })).toBe(true);
  expect(await viewer.client.get('workspaces')).toBeRefused(...FORBIDDEN);
});

test('a plain member reads the workspace and leaves it, and nothing else', async () => {
  expect(await ok(viewer.client.get(`workspaces/${acme.slug}`))).toMatchObject({ id: acme.id });
  expect(await ok(viewer.client.get(`users/${viewer.id}/workspaces`))).toMatchObject([
    { id: acme.id, roles: ['viewer'] },
  ]);
  expect(await viewer.client.get(`${acme.path}/members`)).toBeRefused(
    ...FORBIDDEN,
    'doorwell-members:read',
  );
  expect(await acme.put(viewer, ['admin'], viewer.client)).toBeRefused(
    ...FORBIDDEN,
    'doorwell-members:manage',
  );
  expect(await acme.remove(admin, viewer.client)).toBeRefused(
    ...FORBIDDEN,
    'doorwell-members:manage',
  );
  await ok(acme.remove(viewer, viewer.client));
  const [gone, unknown] = [
    await viewer.client.get(acme.path),
    await viewer.client.get(`workspaces/${randomUUID()}`),
  ];
  expect(gone).toBeRefused(...FORBIDDEN);
  expect(gone.body.error.message).toBe(unknown.body.error.message);
});

test("a role's *:* makes no admin", async () => {
  await app.configure({ wildcards_open_api: true });
  await app.newRole(['*:*'], { name: 'everything' });
  await ok(acme.put(viewer, ['everything']));
  expect(await viewer.client.get(`${acme.path}/members`)).toBeRefused(
    ...FORBIDDEN,
    'doorwell-members:read',
  );
  expect(await acme.can(viewer, 'doorwell-members:read')).toBe(false);
});

test("an admin manages the workspace's members, roles and teams", async () => {
  const { client } = admin;
  const role = await ok(acme.newRole('reviewer', ['notes:read'], client));
  await ok(client.put(`roles/${role.id}`, { permissions: ['notes:write'] }));
  expect((await ok(client.get(`${acme.path}/roles`))).map(({ name }) => name)).toEqual([
    'admin',
    'editor',
    'reviewer',
    'viewer',
  ]);
  const team = await teamOf(acme, client, { members: [viewer.id], roles: [role] });
  expect(await acme.can(viewer, 'notes:write')).toBe(true);
  expect(await ok(client.get(`teams?workspace_id=${acme.id}`))).toMatchObject([
    { id: team.id, member_count: 1 },
  ]);
  const teamsOf = (query) => ok(app.backend.get(`users/${viewer.id}/teams${query}`));
  expect([await teamsOf(''), await teamsOf(`?workspace_id=${acme.id}`)]).toMatchObject([
    [],
    [{ id: team.id }],
  ]);
  await ok(client.delete(`teams/${team.id}`));
  await ok(client.delete(`roles/${role.id}`));
  expect((await ok(acme.put(viewer, ['editor'], client))).roles).toEqual(['editor']);
  await ok(acme.remove(viewer, client));

  expect(await acme.put(viewer, [], client)).toBeRefused(...NOT_A_MEMBER, 'Invite');
  expect(await acme.put({ id: randomUUID() }, [], client)).toBeRefused(...NOT_A_MEMBER, 'Invite');
  expect(
    await client.post('roles', {
      name: 'x',
      display_name: 'X',
      permissions: ['notes:read'],
      workspace_id: acme.id,
      is_system_role: true,
    }),
  ).toBeRefused(...INVALID, 'is_system_role');
});

test("an admin reaches nothing of the application's, or of another workspace where they are a member", async () => {
  const globex = await TestWorkspace.create(app);
  await ok(globex.put(admin, ['editor']));
  const roles = [app.roles.viewer, await ok(globex.newRole('reviewer', ['notes:read']))];
  const teams = [await newTeam(app.backend), await teamOf(globex, app.backend)];
  const ours = { name: 'n', display_name: 'N', permissions: ['notes:read'], workspace_id: acme.id };
  const attempts = [
    ['PUT', acme.path, { status: 'active' }],
    ['DELETE', acme.path],
    ['GET', `${globex.path}/members?workspace_id=${acme.id}`],
    ['PUT', `${globex.path}/members/${admin.id}`, { ...ours, roles: ['admin'] }],
    ['POST', `users/${viewer.id}/roles`, { ...ours, role_id: roles[0].id, scope: acme.scope }],
    ['POST', 'groups', ours],
    ...['roles', 'teams', 'invitations'].flatMap((path) => [
      ['GET', path],
      ['GET', `${path}?workspace_id=${globex.id}`],
      ['GET', `${path}?workspace_id=${acme.id}&workspace_id=${globex.id}`],
      [
        'POST',
        `${path}?workspace_id=${acme.id}`,
        { ...ours, email: viewer.email, workspace_id: undefined },
      ],
      ['POST', path, { ...ours, email: viewer.email, workspace_id: globex.id }],
    ]),
    ...[...roles.map(({ id }) => `roles/${id}`), ...teams.map(({ id }) => `teams/${id}`)].flatMap(
      (path) => [
        ['GET', `${path}?workspace_id=${acme.id}`],
        ['PUT', path, ours],
        ['DELETE', path],
      ],
    ),
    ...teams.map(({ id }) => ['POST', `teams/${id}/members`, { ...ours, user_id: admin.id }]),
  ];
  for (const [method, path, body] of attempts) {
    const { status, body: reply } = await admin.client.send(method, path, body);
    expect([method, path, status, reply.error?.code]).toEqual([method, path, ...FORBIDDEN]);
  }
});

test('nobody confers a permission that they lack there, by any way', async () => {
  const { client } = admin;
  await app.grant(admin.id, ['billing:pay'], { scope: 'elsewhere' });
  const [strong, weak] = [
    await ok(acme.newRole('payer', ['billing:pay'])),
    await ok(acme.newRole('reader', ['notes:read'])),
  ];
  const [strongTeam, emptyTeam] = [
    await teamOf(acme, app.backend, { roles: [strong] }),
    await teamOf(acme, client),
  ];
  expect(await acme.put(admin, ['owner'], client)).toBeRefused(...LACKS);
  expect(await acme.put(viewer, ['payer'], client)).toBeRefused(...LACKS);
  expect(await acme.newRole('mine', ['billing:pay'], client)).toBeRefused(...LACKS);
  expect(await client.put(`roles/${weak.id}`, { permissions: ['billing:pay'] })).toBeRefused(
    ...LACKS,
  );
  expect(await client.put(`roles/${strong.id}`, { permissions: [] })).toBeRefused(...LACKS);
  expect(await client.post(`teams/${strongTeam.id}/members`, { user_id: admin.id })).toBeRefused(
    ...LACKS,
  );
  expect(
    await client.post(`teams/${emptyTeam.id}/roles`, { role_id: strong.id, scope: acme.scope }),
  ).toBeRefused(...LACKS);
  expect(
    await client.post('invitations', {
      email: 'x@example.com',
      workspace_id: acme.id,
      roles: [{ role_id: strong.id }],
    }),
  ).toBeRefused(...LACKS);
  expect(await acme.can(admin, 'billing:pay')).toBe(false);
});

test('nobody makes a permission last longer than they hold it', async () => {
  const { client } = admin;
  const trial = await app.newRole(['billing:pay']);
  await ok(assign(app.backend, admin.id, trial, { scope: acme.scope, expires_at: tomorrow() }));
  const [copy, held] = [
    await ok(acme.newRole('copy', ['billing:pay'], client)),
    await ok(acme.newRole('held', ['notes:read'], client)),
  ];
  const team = await teamOf(acme, client, { members: [admin.id] });
  const give = (terms) =>
    client.post(`teams/${team.id}/roles`, { role_id: copy.id, scope: acme.scope, ...terms });
  const tooLong = [...FORBIDDEN, 'for longer'];
  expect(await acme.put(admin, ['admin', 'owner'], client)).toBeRefused(...tooLong);
  expect(await client.put(`roles/${held.id}`, { permissions: ['billing:pay'] })).toBeRefused(
    ...tooLong,
  );
  expect(await give()).toBeRefused(...tooLong);
  await ok(give({ expires_at: new Date(Date.now() + 60_000) }));
});

test('nobody changes a member who holds more, in this application or a sibling', async () => {
  const { client } = admin;
  const owner = await acme.newMember('owner');
  const role = await ok(acme.newRole('reader', ['notes:read'], client));
  const team = await teamOf(acme, app.backend, { members: [owner.id], roles: [role] });
  expect(await acme.put(owner, ['viewer'], client)).toBeRefused(...OUTRANKED);
  expect(await acme.remove(owner, client)).toBeRefused(...OUTRANKED);
  expect(await client.put(`roles/${role.id}`, { permissions: [] })).toBeRefused(...OUTRANKED);
  for (const part of ['', `/members/${owner.id}`, `/roles/${role.id}?scope=${acme.scope}`])
    expect(await client.delete(`teams/${team.id}${part}`)).toBeRefused(...OUTRANKED);

  const sibling = await newProduct(doorwell, { organization_id: app.organizationId });
  await ok(acme.put(viewer, ['viewer'], sibling.backend));
  expect(await acme.remove(viewer, client)).toBeRefused(...OUTRANKED);
  await ok(acme.remove(admin, owner.client));
});

test("a suspended workspace's admins manage nothing, and its members can still leave", async () => {
  await acme.setStatus('suspended');
  expect(await admin.client.get(`${acme.path}/members`)).toBeRefused(...FORBIDDEN);
  expect(await acme.remove(viewer, admin.client)).toBeRefused(...FORBIDDEN);
  expect(await ok(viewer.client.get(acme.path))).toMatchObject({ status: 'suspended' });
  await ok(acme.remove(viewer, viewer.client));
});

test('a member is in at most 30 of its teams, and each has at most 30 roles', async () => {
  const [teams, roles] = [[], []];
  for (let n = 0; n < 32; n++) {
    teams.push(await teamOf(acme, app.backend));
    roles.push(await ok(acme.newRole(`role-${n}`, ['notes:read'])));
  }
  const join = (at) => admin.client.post(`teams/${teams[at].id}/members`, { user_id: viewer.id });
  const give = (at) =>
    admin.client.post(`teams/${teams[0].id}/roles`, { role_id: roles[at].id, scope: acme.scope });
  for (const write of [join, give])
    expect((await race(32, write)).tally).toEqual({ 201: 30, AUTHZ_LIMIT_REACHED: 2 });
});

describe('the last admin', () => {
  test('cannot leave or step down, though a back end can remove them', async () => {
    const away = await acme.newMember('admin');
    await doorwell.setUserStatus(away.id, 'suspended');
    await ok(
      assign(app.backend, viewer.id, app.roles.admin, {
        scope: acme.scope,
        expires_at: tomorrow(),
      }),
    );
    expect(await acme.remove(admin, admin.client)).toBeRefused(...LAST_ADMIN);
    expect(await acme.put(admin, ['viewer'], admin.client)).toBeRefused(...LAST_ADMIN);
    const sibling = await doorwell.newApp({ organization_id: app.organizationId });
    const there = sibling.public.bearer((await ok(sibling.login(admin))).access_token);
    expect(await acme.remove(admin, there)).toBeRefused(...LAST_ADMIN);
    expect(await acme.can(admin, 'doorwell-members:manage')).toBe(true);
    await ok(acme.remove(admin));
    expect(await acme.remove(viewer, viewer.client)).toBeRefused(...LAST_ADMIN);
  });

  test('cannot undo the team or the role that makes them one', async () => {
    const { client } = admin;
    const role = await ok(acme.newRole('boss', MANAGE_MEMBERS, client));
    const team = await teamOf(acme, client, { members: [admin.id], roles: [role] });
    await ok(acme.put(admin, [], client));
    expect(await client.put(`roles/${role.id}`, { permissions: [] })).toBeRefused(...LAST_ADMIN);
    for (const part of ['', `/members/${admin.id}`, `/roles/${role.id}?scope=${acme.scope}`])
      expect(await client.delete(`teams/${team.id}${part}`)).toBeRefused(...LAST_ADMIN);
  });

  test.each([
    ['leave', (all, at) => acme.remove(all[at], all[at].client)],
    ['step down', (all, at) => acme.put(all[at], [], all[at].client)],
    ['remove each other', (all, at) => acme.remove(all[at ^ 1], all[at].client)],
  ])('remains when all %s at once', async (_, act) => {
    const all = [admin, viewer, await app.newUser(), await app.newUser()];
    const isAdmin = ({ roles }) => roles.includes('admin');
    for (let round = 0; round < 8; round++) {
      for (const user of all) await ok(acme.put(user, ['admin']));
      const { tally } = await race(all.length, (at) => act(all, at));
      const { LAST_ADMIN: last = 0, AUTHZ_INSUFFICIENT_PERMISSIONS: late = 0 } = tally;
      expect([
        [1, 0],
        [0, 2],
      ]).toContainEqual([last, late]);
      expect((await acme.members()).filter(isAdmin)).toHaveLength(last + late);
    }
  });
});
