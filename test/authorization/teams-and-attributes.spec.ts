import { UserHooks, UsersService } from '../../src/identity/users/index.js';
import { Database } from '../../src/platform/index.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  assign,
  auditOf,
  expireTeamRole,
  INVALID,
  LIMIT,
  newPolicy,
  newTeam,
  NOT_FOUND,
  tomorrow,
} from './support.js';

const doorwell = useDoorwell();
let app, api;
beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
});

describe('teams', () => {
  test('are created, listed, changed and deleted', async () => {
    const team = await newTeam(api, {
      name: 'News',
      scope: 'label',
      metadata: { floor: 2 },
      members: ['ada'],
    });
    expect(team).toMatchObject({
      description: null,
      scope: 'label',
      metadata: { floor: 2 },
      member_count: 0,
    });
    await newTeam(api, { name: 'Art' });
    const listed = async (query) =>
      (await ok(api.get(`teams?${query}`))).map(({ name, member_count }) => [name, member_count]);
    expect(await listed('')).toEqual([
      ['Art', 0],
      ['News', 1],
    ]);
    expect(await listed('search=EW')).toEqual([['News', 1]]);

    expect(
      await ok(api.put(`teams/${team.id}`, { description: 'Daily', metadata: null })),
    ).toMatchObject({
      name: 'News',
      description: 'Daily',
      scope: 'label',
      metadata: null,
      member_count: 1,
    });
    expect(await api.put(`teams/${team.id}`, { name: 'Art' })).toBeRefused(
      409,
      'RESOURCE_ALREADY_EXISTS',
      'name',
    );
    expect(await api.post('teams', { name: ' ' })).toBeRefused(...INVALID, 'name');
    await ok(api.delete(`teams/${team.id}`));
    expect(await api.get(`teams/${team.id}`)).toBeRefused(...NOT_FOUND, 'team');
    expect(await api.get('teams/nonsense/members')).toBeRefused(...NOT_FOUND, 'team');
  });

  test("give their roles to their members, in the role's scope and not the team's", async () => {
    const role = await app.newRole(['posts:read']);
    const team = await newTeam(api, { scope: 'label' });
    const path = `teams/${team.id}`;
    const can = (scope = 'w:1') => app.can('ada', 'posts:read', { scope });
    const member = await ok(api.post(`${path}/members`, { user_id: 'ada' }));
    expect(member.added_by).toBe((await ok(api.get('api-keys')))[0].id);
    expect(await can()).toBe(false);

    const terms = { scope: 'w:1', expires_at: tomorrow() };
    const granted = await ok(api.post(`${path}/roles`, { role_id: role.id, ...terms }));
    expect(granted).toMatchObject({ role: { id: role.id, name: role.name }, ...terms });
    expect([await can(), await can('label'), await can(null)]).toEqual([true, false, false]);
    expect(await ok(api.get(path))).toMatchObject({
      member_count: 1,
      members: [member],
      roles: [granted],
    });
    expect([await ok(api.get(`${path}/members`)), await ok(api.get(`${path}/roles`))]).toEqual([
      [member],
      [granted],
    ]);
    expect(await ok(api.get('users/ada/teams'))).toEqual([
      {
        id: team.id,
        workspace_id: null,
        name: team.name,
        description: null,
        scope: 'label',
        roles: [{ role_id: role.id, role_name: role.name, scope: 'w:1' }],
      },
    ]);

    expect(await api.delete(`${path}/roles/${role.id}`)).toBeRefused(
      404,
      'AUTHZ_ROLE_ASSIGNMENT_NOT_FOUND',
    );
    await ok(api.delete(`${path}/roles/${role.id}?scope=w:1`));
    expect(await can()).toBe(false);
    await ok(api.post(`${path}/roles`, { role_id: role.id }));
    expect(await can()).toBe(true);
    await ok(api.delete(`${path}/members/ada`));
    expect(await can()).toBe(false);
    expect(await api.delete(`${path}/members/ada`)).toBeRefused(...NOT_FOUND, 'member');
    await ok(api.post(`${path}/members`, { user_id: 'ada' }));
    await ok(api.put(path, { name: 'Renamed' }));
    expect(await can()).toBe(true);
    await ok(api.delete(path));
    expect(await can()).toBe(false);

    expect(
      (await auditOf(doorwell, app, 'team')).map(({ type, user_id, role_id }) => [
        type,
        user_id ?? role_id,
      ]),
    ).toEqual([
      ['team.created', null],
      ['team.member_added', 'ada'],
      ['team.role_assigned', role.id],
      ['team.role_removed', role.id],
      ['team.role_assigned', role.id],
      ['team.member_removed', 'ada'],
      ['team.member_added', 'ada'],
      ['team.updated', null],
      ['team.deleted', null],
    ]);
  });

  test('lose a role that expires, and can be given it again', async () => {
    const role = await app.newRole(['a:b']);
    const team = await newTeam(api, { members: ['ada'], roles: [role] });
    await expireTeamRole(doorwell, team, (await ok(api.get(`teams/${team.id}/roles`)))[0]);
    expect(await app.can('ada', 'a:b')).toBe(false);
    expect(await ok(api.get(`teams/${team.id}/roles`))).toEqual([]);
    await ok(api.post(`teams/${team.id}/roles`, { role_id: role.id }));
    expect(await app.can('ada', 'a:b')).toBe(true);
  });

  test('take one of several equal requests', async () => {
    const [role, team] = [await app.newRole(['a:b']), await newTeam(api)];
    const tallyOf = async (path, body) => (await race(5, () => api.post(path, body))).tally;
    expect(await tallyOf('teams', { name: 'Twin' })).toEqual({
      201: 1,
      RESOURCE_ALREADY_EXISTS: 4,
    });
    expect(await tallyOf(`teams/${team.id}/members`, { user_id: 'ada' })).toEqual({
      201: 1,
      RESOURCE_ALREADY_EXISTS: 4,
    });
    expect(await tallyOf(`teams/${team.id}/roles`, { role_id: role.id })).toEqual({
      201: 1,
      AUTHZ_ROLE_ALREADY_ASSIGNED: 4,
    });
  });

  test('leave nothing to a member who joins as they are deleted', async () => {
    const role = await app.newRole(['a:b']);
    for (let round = 0; round < 6; round++) {
      const { id } = await newTeam(api, { roles: [role] });
      const { tally } = await race(2, (index) =>
        index === round % 2
          ? api.post(`teams/${id}/members`, { user_id: 'ada' })
          : api.delete(`teams/${id}`),
      );
      expect([
        { 201: 1, 204: 1 },
        { 204: 1, RESOURCE_NOT_FOUND: 1 },
      ]).toContainEqual(tally);
      expect(await app.can('ada', 'a:b')).toBe(false);
    }
  });

  test('keep to their limits, also in a race', async () => {
    const [role, team] = [await app.newRole(['a:b']), await newTeam(api)];
    await doorwell.sql(
      `INSERT INTO team_members (application_id, team_id, subject) SELECT $1, $2, n FROM generate_series(1, 9999) n`,
      [app.id, team.id],
    );
    await doorwell.sql(
      `INSERT INTO team_roles (team_id, role_id, scope) SELECT $1, $2, n FROM generate_series(1, 499) n`,
      [team.id, role.id],
    );
    await doorwell.sql(
      `WITH made AS (INSERT INTO teams (application_id, name) SELECT $1, n FROM generate_series(1, 199) n RETURNING id)
       INSERT INTO team_members (application_id, team_id, subject) SELECT $1, id, 'ada' FROM made`,
      [app.id],
    );
    const others = [await newTeam(api), await newTeam(api), await newTeam(api)];
    for (const [limit, send] of [
      [
        '10000 members per team',
        (n) => api.post(`teams/${team.id}/members`, { user_id: `new-${n}` }),
      ],
      [
        '500 roles per team',
        (n) => api.post(`teams/${team.id}/roles`, { role_id: role.id, scope: `new-${n}` }),
      ],
      ['200 teams per user', (n) => api.post(`teams/${others[n].id}/members`, { user_id: 'ada' })],
    ]) {
      const { tally, replies } = await race(3, send);
      expect(tally).toEqual({ 201: 1, [LIMIT[1]]: 2 });
      expect(replies.find(({ status }) => status !== 201)).toBeRefused(...LIMIT, limit);
    }
  });
});

describe('attributes', () => {
  const set = (attributes) => api.put('users/ada/attributes', { attributes });
  const keys = (count, stem) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [stem + n, n]));

  test('are merged key by key, keep their types, and are audited without their values', async () => {
    expect(await ok(api.get('users/ada/attributes'))).toEqual({});
    await ok(set({ level: 3, address: { city: 'Oslo' } }));
    const all = { level: 3, address: { zip: '0150' }, boss: null };
    expect(await ok(set({ address: { zip: '0150' }, boss: null }))).toEqual(all);
    await ok(api.delete('users/ada/attributes/boss'));
    expect(await ok(api.get('users/ada/attributes'))).toEqual({
      level: 3,
      address: { zip: '0150' },
    });
    expect(await api.delete('users/ada/attributes/boss')).toBeRefused(...NOT_FOUND, 'attribute');

    const entries = await auditOf(doorwell, app, 'attribute');
    expect(entries.map(({ type }) => type)).toEqual([
      ...Array(4).fill('attribute.set'),
      'attribute.deleted',
    ]);
    expect(entries[4].metadata).toEqual({ user_id: 'ada', key: 'boss' });
  });

  test.each([
    [{}, '1 to 100 keys'],
    [keys(101, 'k'), '1 to 100 keys'],
    [{ id: 1 }, 'other than id'],
    [{ 'a.b': 1 }, 'letters'],
    [{ text: 'x'.repeat(4095) }, '4 KB'],
    [{ text: '\0' }, 'NUL'],
    [['a'], 'object'],
  ])('refuse bad input %#', async (attributes, words) => {
    expect(await set(attributes)).toBeRefused(...INVALID, words);
  });

  test('lose no parallel write, and stop at 200', async () => {
    const { tally } = await race(5, (index) => set(keys(50, `${index}-`)));
    expect(tally).toEqual({ 200: 4, [LIMIT[1]]: 1 });
    expect(Object.keys(await ok(api.get('users/ada/attributes')))).toHaveLength(200);
  });

  test('reach policies, as profile metadata never does', async () => {
    const user = await app.register({ metadata: { level: 9 } });
    await app.grant(user.id, ['a:b']);
    await newPolicy(app, 'a:b', 'user.level >= 3');
    expect(await app.can(user.id, 'a:b')).toBe(false);
    await ok(api.put(`users/${user.id}/attributes`, { attributes: { level: 3 } }));
    expect(await app.can(user.id, 'a:b')).toBe(true);
    await ok(api.delete(`users/${user.id}/attributes/level`));
    expect(await app.can(user.id, 'a:b')).toBe(false);
  });
});

test("erasing a user takes their roles, teams and attributes from every application, and nobody else's", async () => {
  const apps = [app, await doorwell.newApp({ organization_id: app.organizationId })];
  const { id } = await app.register();
  const heldBy = async ({ backend }, user) => [
    ...(await ok(backend.get(`users/${user}/roles`))),
    ...(await ok(backend.get(`users/${user}/teams`))),
    ...(await ok(backend.get(`users/${user}/permissions`))).permissions,
    ...Object.keys(await ok(backend.get(`users/${user}/attributes`))),
  ];
  for (const each of apps) {
    const role = await each.newRole(['a:b']);
    await newTeam(each.backend, { members: [id, 'bob'], roles: [role] });
    for (const user of [id, 'bob']) {
      await ok(assign(each.backend, user, role));
      await ok(each.backend.put(`users/${user}/attributes`, { attributes: { level: 1 } }));
    }
    expect(await heldBy(each, id)).toHaveLength(4);
  }

  const user = await doorwell.get(UsersService).get(app.organizationId, id);
  await doorwell.get(Database).transaction((tx) => doorwell.get(UserHooks).erase(tx, user));

  for (const each of apps) {
    expect(await heldBy(each, id)).toEqual([]);
    expect(await heldBy(each, 'bob')).toHaveLength(4);
  }
});

test('an account that is deleted while it is being given things keeps none of them', async () => {
  const [role, team] = [await app.newRole(['a:b']), await newTeam(api)];
  for (let round = 0; round < 8; round++) {
    const { id } = await app.register();
    const [deletion, ...writes] = await Promise.all([
      api.delete(`users/${id}`),
      assign(api, id, role),
      api.post(`teams/${team.id}/members`, { user_id: id }),
      api.put(`users/${id}/attributes`, { attributes: { level: 1 } }),
    ]);
    expect(deletion.status).toBe(204);
    for (const reply of writes.filter(({ status }) => status >= 300))
      expect(reply).toBeRefused(404, 'USER_NOT_FOUND');
    for (const list of ['roles', 'teams', 'attributes']) {
      expect(Object.values(await ok(api.get(`users/${id}/${list}`)))).toEqual([]);
    }
  }
});
