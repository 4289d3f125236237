import { randomUUID } from 'node:crypto';
import {
  assign,
  builtIn,
  FORBIDDEN,
  INVALID,
  LIMIT,
  newTeam,
  NOT_FOUND,
  tomorrow,
  userWith,
} from '../authorization/support.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { useReceiver } from '../support/receiver.js';
import { newGroup, newProduct, NOT_A_MEMBER, TestWorkspace } from './support.js';

const TAKEN = [409, 'RESOURCE_ALREADY_EXISTS'];
const NOT_ADOPTABLE = [409, 'SCOPE_NOT_ADOPTABLE'];

const receiver = useReceiver();
const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: receiver.host }));
let app, api, acme, ada;

beforeEach(async () => {
  app = await newProduct(doorwell);
  api = app.backend;
  [acme, ada] = [await TestWorkspace.create(app, { name: 'Acme Inc.' }), await app.register()];
});

const newSibling = () => newProduct(doorwell, { organization_id: app.organizationId });
const namesIn = async (pending) => (await ok(pending)).map(({ name }) => name);
const explain = (permission, scope = acme.scope) =>
  ok(api.post('authz/explain', { user_id: ada.id, permission, scope }));

describe('a workspace', () => {
  test('is created, found by id or slug, changed and deleted', async () => {
    expect(acme).toMatchObject({
      slug: 'acme-inc',
      scope: `workspace:${acme.id}`,
      status: 'active',
      members_count: 0,
      logo_url: null,
      metadata: null,
    });
    await TestWorkspace.create(app, { name: 'Globex' });
    expect(await namesIn(api.get('workspaces'))).toEqual(['Acme Inc.', 'Globex']);
    expect(await namesIn(api.get('workspaces?search=LOB'))).toEqual(['Globex']);
    expect(await namesIn(api.get('workspaces?search=%25'))).toEqual([]);

    const changes = { name: 'Acme', slug: 'acme', metadata: { plan: 'pro' }, status: 'suspended' };
    await ok(api.put('workspaces/acme-inc', { ...changes, scope: acme.scope }));
    expect(await ok(api.get('workspaces/acme'))).toMatchObject({ ...changes, id: acme.id });
    expect(await namesIn(api.get('workspaces?status=suspended'))).toEqual(['Acme']);
    expect(await api.put(acme.path, { scope: 'other:1' })).toBeRefused(
      ...INVALID,
      'cannot be changed',
    );
    expect(await api.put(acme.path, { slug: 'globex' })).toBeRefused(...TAKEN, 'slug');

    await ok(api.delete(acme.path));
    expect(await api.get(acme.path)).toBeRefused(...NOT_FOUND, 'workspace');
  });

  test('gets a slug whatever its name, also when namesakes race', async () => {
    const names = ['Initech', 'Initech', 'Initech', '株式会社', 'X', randomUUID(), 'a'.repeat(255)];
    const { replies, tally } = await race(names.length, (at) =>
      api.post('workspaces', { name: names[at] }),
    );
    expect(tally).toEqual({ 201: names.length });
    for (const { body } of replies)
      expect((await ok(api.put(`workspaces/${body.data.slug}`, { slug: body.data.slug }))).id).toBe(
        body.data.id,
      );
    expect(
      (await race(4, () => api.post('workspaces', { name: 'A', slug: 'mine' }))).tally,
    ).toEqual({ 201: 1, RESOURCE_ALREADY_EXISTS: 3 });
  });

  test("is its organization's: siblings see it, strangers do not, and operators have none", async () => {
    const [sibling, stranger] = [await newSibling(), await doorwell.newApp()];
    await ok(acme.put(ada, ['editor']));
    expect(await ok(sibling.backend.get(`${acme.path}/members`))).toMatchObject([
      { user_id: ada.id, roles: [] },
    ]);
    expect(await stranger.backend.get(acme.path)).toBeRefused(...NOT_FOUND);
    expect(await acme.put(await stranger.register())).toBeRefused(404, 'USER_NOT_FOUND');
    expect(await acme.put({ id: 'ada' })).toBeRefused(404, 'USER_NOT_FOUND');
    const { client } = await builtIn(doorwell);
    for (const path of ['workspaces', 'groups'])
      expect(await client.post(path, { name: 'Staff' })).toBeRefused(403, 'RESOURCE_PROTECTED');
  });

  test('takes all that was held there with it, in every application, and no account', async () => {
    const sibling = await newSibling();
    const terms = { scope: acme.scope };
    const own = await ok(acme.newRole('reviewer', ['billing:pay']));
    await ok(acme.put(ada, ['viewer', 'reviewer']));
    await ok(acme.put(ada, ['viewer'], sibling.backend));
    const outsider = await app.register();
    await newTeam(api, { members: [outsider.id], roles: [[app.roles.editor, terms]] });
    const group = await newGroup(api, { workspace_id: acme.id, members: [ada.id] });
    const answers = () =>
      Promise.all([
        acme.can(ada, 'billing:pay'),
        acme.can(ada, 'notes:read', sibling),
        acme.can(outsider, 'notes:write'),
      ]);
    expect(await answers()).toEqual([true, true, false]);

    await ok(api.delete(acme.path));
    expect(await answers()).toEqual([false, false, false]);
    expect(await api.get(`roles/${own.id}`)).toBeRefused(...NOT_FOUND);
    expect(await api.get(`groups/${group.id}`)).toBeRefused(...NOT_FOUND);
    await ok(app.login(ada));
  });

  test('is told of by webhook, and its history is in the audit log with the acting user', async () => {
    const events = ['created', 'updated', 'member_added', 'member_removed', 'deleted'].map(
      (verb) => `workspace.${verb}`,
    );
    const hook = await receiver.subscribe(await newSibling(), events);
    const globex = await TestWorkspace.create(app);
    await globex.setStatus('suspended');
    const forAda = api.with({ 'x-acting-user': ada.id });
    await ok(globex.put(ada, ['viewer'], forAda));
    await ok(acme.put(ada, ['viewer']));
    await ok(globex.remove(ada));
    await ok(api.delete(globex.path));

    const received = (await hook.received(6)).filter(({ data }) => data.workspace_id === globex.id);
    expect(received.map(({ event }) => event).sort()).toEqual(events.toSorted());
    expect(received.find(({ event }) => event === 'workspace.member_added').data).toEqual({
      workspace_id: globex.id,
      scope: globex.scope,
      user_id: ada.id,
      source: 'manual',
    });
    const log = (await ok(api.get(`audit-logs?workspace_id=${globex.id}`))).toReversed();
    expect(log.map(({ action, acting_user_id }) => [action, acting_user_id])).toEqual([
      ['workspace.created', null],
      ['workspace.updated', null],
      ['workspace.member_added', ada.id],
      ['role.assigned', ada.id],
      ['role.removed', null],
      ['workspace.member_removed', null],
      ['workspace.deleted', null],
    ]);
    expect(
      await ok(app.admin.get(`organizations/${app.organizationId}/${globex.path}/history`)),
    ).toHaveLength(log.length);
    expect(await api.with({ 'x-acting-user': randomUUID() }).put(acme.path, {})).toBeRefused(
      ...INVALID,
      'X-Acting-User',
    );
  });
});

describe('a member', () => {
  test('is set repeatably, and keeps the expiry of a role that stays', async () => {
    expect((await race(5, () => acme.put(ada, ['editor']))).tally).toEqual({ 200: 5 });
    const expires_at = tomorrow();
    await ok(assign(api, ada.id, app.roles.viewer, { scope: acme.scope, expires_at }));
    expect(await ok(acme.put(ada))).toMatchObject({
      email: ada.email,
      name: 'Ada',
      source: 'manual',
      roles: ['editor', 'viewer'],
    });
    expect(await acme.put(ada, ['viewer', 'nobody'])).toBeRefused(...NOT_FOUND, '"nobody"');
    expect(await api.put(`${acme.path}/members/${ada.id}`, { role: ['viewer'] })).toBeRefused(
      ...INVALID,
      'send roles',
    );
    await ok(acme.put(ada, ['viewer']));
    expect(await ok(api.get(`users/${ada.id}/roles`))).toMatchObject([
      { role_name: 'viewer', expires_at },
    ]);
    expect(await ok(api.get(`users/${ada.id}/workspaces`))).toMatchObject([
      { id: acme.id, members_count: 1, roles: ['viewer'] },
    ]);
  });

  test('is listed in pages, and found by name or address', async () => {
    const bob = await app.register({ name: 'Bob Builder' });
    for (const user of [ada, bob]) await ok(acme.put(user));
    const page = (query) => api.get(`${acme.path}/members?${query}`).then(({ body }) => body);
    expect(await page('per_page=1&page=2')).toMatchObject({
      total: 2,
      data: [{ user_id: ada.id }],
    });
    expect(await page('search=builder')).toMatchObject({ total: 1, data: [{ user_id: bob.id }] });
    await ok(api.delete(`users/${bob.id}`));
    expect(await ok(api.get(acme.path))).toMatchObject({ members_count: 1 });
  });

  test('alone can be assigned a role at its scope, whichever way it comes', async () => {
    const [role_id, { scope }] = [app.roles.viewer.id, acme];
    for (const user_id of [ada.id, 'an id of our own']) {
      expect(await assign(api, user_id, app.roles.viewer, { scope })).toBeRefused(...NOT_A_MEMBER);
      expect(
        await api.post('role-assignments/bulk', { assignments: [{ user_id, role_id, scope }] }),
      ).toBeRefused(...NOT_A_MEMBER);
    }
    expect(
      await app.admin.post(`organizations/${app.organizationId}/users/${ada.id}/roles`, {
        roleId: role_id,
        scope,
      }),
    ).toBeRefused(...NOT_A_MEMBER);
    expect(
      await api.post('invitations', { email: ada.email, roles: [{ role_id, scope }] }),
    ).toBeRefused(...NOT_A_MEMBER);
  });

  test("counts a team's or a group's role only while in it, and while it is active", async () => {
    const terms = { scope: acme.scope };
    await newTeam(api, {
      members: [ada.id],
      roles: [
        [app.roles.viewer, terms],
        [app.roles.viewer, { scope: 'other:1' }],
      ],
    });
    await newGroup(api, { members: [ada.id], roles: [[app.roles.editor, terms]] });
    const whyNot = async () =>
      (await explain('notes:read')).near_misses.flatMap(({ scope, why }) =>
        scope === acme.scope ? why : [],
      );
    expect(await whyNot()).toEqual(['not_a_member', 'not_a_member']);
    await ok(acme.put(ada));
    expect((await explain('notes:read')).grants).toHaveLength(2);
    await acme.setStatus('suspended');
    expect(await whyNot()).toEqual(['workspace_suspended', 'workspace_suspended']);
    await acme.setStatus('active');
    expect(await acme.can(ada, 'notes:write')).toBe(true);
    await ok(acme.remove(ada));
    expect(await acme.can(ada, 'notes:read')).toBe(false);
    expect(await app.can(ada.id, 'notes:read', { scope: 'other:1' })).toBe(true);
  });

  test('who is removed starts clean on joining again, and keeps what they have elsewhere', async () => {
    const [sibling, globex] = [await newSibling(), await TestWorkspace.create(app)];
    await ok(acme.put(ada, ['viewer']));
    await ok(acme.put(ada, ['viewer'], sibling.backend));
    await ok(globex.put(ada, ['viewer']));
    const places = { members: [ada.id], roles: [[app.roles.editor, { scope: acme.scope }]] };
    await newTeam(api, { ...places, workspace_id: acme.id });
    await newTeam(api, places);
    await newGroup(api, { ...places, workspace_id: acme.id });
    const [team, group] = [
      await newTeam(api, { members: [ada.id] }),
      await newGroup(api, { members: [ada.id] }),
    ];

    await ok(acme.remove(ada));
    expect(await acme.remove(ada)).toBeRefused(...NOT_FOUND, 'member');
    await ok(acme.put(ada));
    expect([
      await acme.can(ada, 'notes:read'),
      await acme.can(ada, 'notes:read', sibling),
      await globex.can(ada, 'notes:read'),
    ]).toEqual([false, false, true]);
    expect(await namesIn(api.get(`users/${ada.id}/teams`))).toEqual([team.name]);
    expect(await namesIn(api.get(`users/${ada.id}/teams?workspace_id=${acme.id}`))).toEqual([]);
    expect(await namesIn(api.get(`users/${ada.id}/groups`))).toEqual([group.name]);
  });

  test('keeps no role that was assigned while they were being removed', async () => {
    for (let round = 0; round < 15; round++) {
      await ok(acme.put(ada));
      const assigning = Object.values(app.roles).map((role) =>
        assign(api, ada.id, role, { scope: acme.scope }),
      );
      await Promise.all([ok(acme.remove(ada)), ...assigning]);
      expect(await ok(api.get(`users/${ada.id}/roles`))).toEqual([]);
    }
  });

  test('is in at most 2,000 workspaces, and one has at most 250,000', async () => {
    await doorwell.sql(
      `WITH made AS (INSERT INTO workspaces (organization_id, name, slug, scope)
         SELECT $1, n, 'w-' || n, 'w:' || n FROM generate_series(1, 1999) n RETURNING id)
       INSERT INTO workspace_members SELECT id, $2, 'manual' FROM made`,
      [app.organizationId, ada.id],
    );
    const all = [acme, await TestWorkspace.create(app), await TestWorkspace.create(app)];
    expect((await race(3, (at) => all[at].put(ada))).tally).toEqual({
      200: 1,
      AUTHZ_LIMIT_REACHED: 2,
    });

    await doorwell.sql('UPDATE workspaces SET members_count = 249999 WHERE id = $1', [acme.id]);
    const users = [await app.register(), await app.register(), await app.register()];
    const { replies, tally } = await race(3, (at) => acme.put(users[at]));
    expect(tally).toEqual({ 200: 1, AUTHZ_LIMIT_REACHED: 2 });
    expect(replies.find(({ status }) => status === 409)).toBeRefused(
      ...LIMIT,
      'members per workspace',
    );
  });
});

describe('adopting a scope', () => {
  const scope = 'company:42';
  const adopt = () => api.post('workspaces', { name: 'Initech', scope });

  test('makes members of its holders, so nobody loses a role', async () => {
    const [bob, sibling] = [await app.register(), await newSibling()];
    await ok(assign(api, ada.id, app.roles.editor, { scope }));
    await newTeam(api, { members: [bob.id], roles: [[app.roles.viewer, { scope }]] });
    const answers = () =>
      Promise.all([ada, bob].map(({ id }) => app.can(id, 'notes:read', { scope })));
    expect(await answers()).toEqual([true, true]);
    await sibling.can(ada.id, 'notes:read');

    const { id, members_count } = await ok(adopt());
    expect(members_count).toBe(2);
    expect(await answers()).toEqual([true, true]);
    await ok(sibling.login(ada, { workspace_id: id }));
    await ok(api.put(`workspaces/${id}`, { status: 'suspended' }));
    expect(await answers()).toEqual([false, false]);
    expect(await adopt()).toBeRefused(...TAKEN, 'scope');
  });

  test('is refused, and changes nothing, if a holder is no account or a sibling uses it', async () => {
    await ok(assign(api, 'robot-7', app.roles.viewer, { scope }));
    expect(await adopt()).toBeRefused(...NOT_ADOPTABLE, 'robot-7');
    await ok(api.delete(`role-assignments?scope=${scope}`));
    const sibling = await newSibling();
    await newTeam(sibling.backend, { roles: [[sibling.roles.viewer, { scope }]] });
    expect(await adopt()).toBeRefused(...NOT_ADOPTABLE, sibling.slug);
    for (const reserved of [`org:${app.organizationId}`, 'app:1'])
      expect(await api.post('workspaces', { name: 'X', scope: reserved })).toBeRefused(
        ...INVALID,
        'org: or app:',
      );
    expect(await namesIn(api.get('workspaces'))).toEqual(['Acme Inc.']);
  });
});

describe("a workspace's own roles and teams", () => {
  test('are named within it, and listed only there', async () => {
    const globex = await TestWorkspace.create(app);
    for (const workspace of [acme, globex]) {
      expect(await ok(workspace.newRole('reviewer', ['notes:read']))).toMatchObject({
        name: 'reviewer',
        workspace_id: workspace.id,
      });
      await newTeam(api, { name: 'Legal', workspace_id: workspace.id });
    }
    expect(await acme.newRole('reviewer', ['notes:read'])).toBeRefused(...TAKEN);
    expect(await namesIn(api.get('roles'))).toEqual(['admin', 'editor', 'owner', 'viewer']);
    expect(await ok(app.admin.get(`applications/${app.id}/roles`))).toHaveLength(4);
    expect(await namesIn(api.get('teams'))).toEqual([]);
    expect(await namesIn(api.get(`roles?workspace_id=${acme.id}&search=view`))).toEqual([
      'reviewer',
    ]);
    expect(await namesIn(api.get(`teams?workspace_id=${acme.id}`))).toEqual(['Legal']);
    expect(
      await namesIn(api.get(`teams?workspace_id=${acme.id}&search=${acme.id.slice(0, 8)}`)),
    ).toEqual([]);
  });

  test('are usable only there, and add no permission to the application', async () => {
    const globex = await TestWorkspace.create(app);
    const role = await ok(acme.newRole('reviewer', ['notes:read']));
    expect(await acme.newRole('inventor', ['notes:invent'])).toBeRefused(
      ...INVALID,
      'notes:invent',
    );
    expect(await api.put(`roles/${role.id}`, { permissions: ['notes:invent'] })).toBeRefused(
      ...INVALID,
      'notes:invent',
    );
    await ok(globex.put(ada));
    const [plain, own] = [await newTeam(api), await newTeam(api, { workspace_id: acme.id })];
    for (const scope of [null, 'other:1', globex.scope]) {
      expect(await assign(api, ada.id, role, { scope })).toBeRefused(
        ...INVALID,
        "role's workspace",
      );
      expect(await api.post(`teams/${plain.id}/roles`, { role_id: role.id, scope })).toBeRefused(
        ...INVALID,
        "role's workspace",
      );
      expect(
        await api.post(`teams/${own.id}/roles`, { role_id: app.roles.viewer.id, scope }),
      ).toBeRefused(...INVALID, acme.scope);
    }
    for (const name of ['reviewer', `${acme.id}/reviewer`])
      expect(await globex.put(ada, [name])).toBeRefused(...NOT_FOUND);
    expect(await api.post(`teams/${own.id}/members`, { user_id: ada.id })).toBeRefused(
      ...NOT_A_MEMBER,
    );
  });

  test("never pass for the application's role of the same name", async () => {
    await ok(acme.newRole('owner', ['notes:read']));
    await ok(acme.newRole('reviewer', ['notes:read']));
    const theirs = `${acme.id}/owner`;
    expect((await ok(acme.put(ada, [theirs, 'reviewer']))).roles.sort()).toEqual(
      [theirs, 'reviewer'].sort(),
    );
    expect(await acme.can(ada, 'billing:pay')).toBe(false);
    expect(
      (await ok(api.get(`users/${ada.id}/permissions?scope=${acme.scope}`))).role_names,
    ).toEqual([theirs, `${acme.id}/reviewer`]);
    await ok(acme.put(ada, ['owner']));
    expect(await acme.can(ada, 'billing:pay')).toBe(true);
  });

  test('are at most 100 roles', async () => {
    await doorwell.sql(
      `INSERT INTO roles (application_id, workspace_id, name, display_name)
       SELECT $1, $2::uuid, $2 || '/' || n, n FROM generate_series(1, 99) n`,
      [app.id, acme.id],
    );
    expect((await race(3, (n) => acme.newRole(`last-${n}`, ['notes:read']))).tally).toEqual({
      201: 1,
      AUTHZ_LIMIT_REACHED: 2,
    });
  });
});

describe('an upgrade grants nothing', () => {
  test("only a key's *:* or a permission by name opens workspaces and groups", async () => {
    await app.configure({ wildcards_open_api: true });
    const refused = [
      await app.keyWith(['*:read', '*:manage', 'workspaces:read']),
      await userWith(app, ['*:*', 'workspaces:*', 'groups:*']),
    ];
    const named = ['doorwell-workspaces:read', 'doorwell-groups:*'];
    for (const path of ['workspaces', 'groups']) {
      for (const client of refused)
        expect(await client.get(path)).toBeRefused(...FORBIDDEN, `doorwell-${path}:read`);
      for (const client of [await app.keyWith(named), await userWith(app, named)])
        await ok(client.get(path));
    }
  });

  test('the right to assign roles is no right to make a workspace admin', async () => {
    await ok(acme.put(ada));
    const terms = { scope: acme.scope };
    const limited = await app.keyWith(['roles:manage', 'teams:manage']);
    await ok(assign(limited, ada.id, app.roles.editor, terms));
    expect(await assign(limited, ada.id, app.roles.admin, terms)).toBeRefused(
      ...FORBIDDEN,
      'doorwell-members:manage',
    );
    expect(
      await limited.put(`roles/${app.roles.editor.id}`, {
        permissions: ['doorwell-members:manage'],
      }),
    ).toBeRefused(...FORBIDDEN, 'doorwell-members:manage');
    await app.newRole(['doorwell-sso:manage'], { name: 'it' });
    expect(
      await acme.put(ada, ['it'], await app.keyWith(['doorwell-workspaces:manage'])),
    ).toBeRefused(...FORBIDDEN, 'doorwell-sso:manage');
  });

  test('an operator of one application cannot write what the whole organization shares', async () => {
    const over = async (scope) => (await doorwell.newOperator(['org-manager', scope])).at(app.path);
    expect(await acme.put(ada, [], await over(`app:${app.id}`))).toBeRefused(
      ...FORBIDDEN,
      'role:assign',
    );
    await ok(acme.put(ada, ['admin'], await over(`org:${app.organizationId}`)));
    const manager = await doorwell.newOperator(['app-manager', `org:${app.organizationId}`]);
    expect(
      await manager.put(`applications/${app.id}`, {
        settings: { workspace_creator_role: 'owner' },
      }),
    ).toBeRefused(...FORBIDDEN, 'user:update');
  });
});
