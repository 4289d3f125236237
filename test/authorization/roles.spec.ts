import { randomUUID } from 'node:crypto';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  assign,
  auditOf,
  expireAssignment,
  expireTeamRole,
  INVALID,
  LIMIT,
  newTeam,
  NOT_FOUND,
  tomorrow,
} from './support.js';

const doorwell = useDoorwell();
const NOT_ASSIGNED = [404, 'AUTHZ_ROLE_ASSIGNMENT_NOT_FOUND'];
let app, api;
beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
});

describe('roles', () => {
  test('are created, read, changed and deleted, and each step is audited', async () => {
    const created = await api.post('roles', {
      name: 'editor',
      display_name: 'Editor',
      permissions: ['posts:write', 'posts:read', 'posts:read'],
    });
    expect(created.status).toBe(201);
    const role = created.body.data;
    expect(role).toMatchObject({
      description: null,
      is_system_role: false,
      permissions_count: 2,
      users_count: 0,
    });
    expect(role.permissions[0]).toMatchObject({
      name: 'posts:read',
      resource: 'posts',
      action: 'read',
    });
    expect(await ok(api.get(`roles/${role.id}`))).toEqual(role);

    const renamed = await ok(
      api.send('PATCH', `roles/${role.id}`, { name: 'other', display_name: 'Writer' }),
    );
    expect(renamed).toMatchObject({ name: 'editor', display_name: 'Writer', permissions_count: 2 });
    const changed = await ok(
      api.put(`roles/${role.id}`, { permissions: ['posts:read', 'tags:*'] }),
    );
    expect(changed.permissions.map(({ name }) => name)).toEqual(['posts:read', 'tags:*']);
    expect(changed.permissions[0].id).toBe(role.permissions[0].id);

    expect((await api.delete(`roles/${role.id}`)).status).toBe(204);
    expect(await api.get(`roles/${role.id}`)).toBeRefused(...NOT_FOUND, 'role');
    expect(
      (await auditOf(doorwell, app, 'role')).map(({ type, role_id }) => [type, role_id]),
    ).toEqual(
      ['created', 'updated', 'updated', 'deleted'].map((verb) => [`role.${verb}`, role.id]),
    );
    const differences = await auditOf(doorwell, app, 'permission');
    expect(Object.fromEntries(differences.map(({ type, metadata }) => [type, metadata]))).toEqual({
      'permission.granted': { role_id: role.id, role_name: 'editor', permission: 'tags:*' },
      'permission.revoked': { role_id: role.id, role_name: 'editor', permission: 'posts:write' },
    });
  });

  test('are listed by name, searched literally and paged', async () => {
    for (const [name, display_name] of [
      ['c', '100% Boss'],
      ['a', 'Author'],
      ['boss', 'B'],
    ]) {
      await app.newRole(['x:y'], { name, display_name });
    }
    const names = async (query) => (await ok(api.get(`roles?${query}`))).map(({ name }) => name);
    expect(await names('')).toEqual(['a', 'boss', 'c']);
    expect(await names('search=BOSS')).toEqual(['boss', 'c']);
    expect(await names('search=%25')).toEqual(['c']);
    expect(await names('per_page=2&page=2')).toEqual(['c']);
    expect((await ok(api.get('roles')))[0]).not.toHaveProperty('permissions');
    expect((await ok(api.get('roles?include_permissions=1')))[0].permissions).toHaveLength(1);
  });

  test.each([[[]], [['posts']], [['a:b:c']], [['a:b\n']], ['a:b']])(
    'cannot have the permissions %j',
    async (permissions) => {
      const reply = await api.post('roles', { name: 'r', display_name: 'R', permissions });
      expect(reply).toBeRefused(400, 'VALIDATION_MULTIPLE_ERRORS', 'permissions');
    },
  );

  test('of one name are created once', async () => {
    const { tally } = await race(6, () =>
      api.post('roles', { name: 'r', display_name: 'R', permissions: ['a:b'] }),
    );
    expect(tally).toEqual({ 201: 1, RESOURCE_ALREADY_EXISTS: 5 });
  });

  test('of the system cannot be changed or deleted', async () => {
    const { id } = await app.newRole(['a:b'], { is_system_role: true });
    for (const method of ['PUT', 'PATCH', 'DELETE']) {
      expect(await api.send(method, `roles/${id}`, { display_name: 'X' })).toBeRefused(
        403,
        'AUTHZ_SYSTEM_ROLE_PROTECTED',
      );
    }
  });

  test('stay while a user or even an empty team has them, and count each holder once', async () => {
    const role = await app.newRole(['a:b']);
    const assignment = await ok(assign(api, 'ada', role));
    expect(await api.delete(`roles/${role.id}`)).toBeRefused(409, 'AUTHZ_ROLE_IN_USE');
    const full = await newTeam(api, { members: ['ada', 'bob'], roles: [role] });
    const empty = await newTeam(api, { roles: [role] });
    expect((await ok(api.get(`roles/${role.id}`))).users_count).toBe(2);

    await expireAssignment(doorwell, assignment);
    await ok(api.delete(`teams/${full.id}`));
    expect(await api.delete(`roles/${role.id}`)).toBeRefused(409, 'AUTHZ_ROLE_IN_USE');
    await ok(api.delete(`teams/${empty.id}`));
    await ok(api.delete(`roles/${role.id}`));
  });

  test.each(['user', 'team'])(
    'are either assigned to a %s or deleted, never both',
    async (holder) => {
      const path = holder === 'user' ? 'users/ada/roles' : `teams/${(await newTeam(api)).id}/roles`;
      for (let round = 0; round < 10; round++) {
        const role = await app.newRole(['a:b']);
        const { tally } = await race(2, (index) =>
          index === round % 2
            ? api.post(path, { role_id: role.id })
            : api.delete(`roles/${role.id}`),
        );
        expect([
          { 201: 1, AUTHZ_ROLE_IN_USE: 1 },
          { 204: 1, RESOURCE_NOT_FOUND: 1 },
        ]).toContainEqual(tally);
      }
    },
  );
});

describe('assignments', () => {
  test('are kept apart by scope, and audited', async () => {
    const user = 'auth0|ada/é';
    const path = `users/${encodeURIComponent(user)}/roles`;
    const role = await app.newRole(['posts:read']);
    const expires_at = tomorrow();
    const global = await ok(assign(api, user, role));
    const scoped = await ok(assign(api, user, role, { scope: 'w:1', expires_at }));
    expect(scoped).toMatchObject({
      user_id: user,
      role_id: role.id,
      name: role.name,
      scope: 'w:1',
      expires_at,
    });
    expect((await api.get(path)).body).toEqual({
      data: [scoped, global],
      user_id: user,
      scope: null,
    });
    expect((await api.get(`${path}?scope=w:1`)).body).toEqual({
      data: [scoped],
      user_id: user,
      scope: 'w:1',
    });

    await ok(api.delete(`${path}/${role.id}`));
    expect(await ok(api.get(path))).toEqual([scoped]);
    expect(await api.delete(`${path}/${role.id}`)).toBeRefused(...NOT_ASSIGNED);
    expect(await api.delete(`${path}/nonsense`)).toBeRefused(...NOT_ASSIGNED);
    await ok(api.delete(`${path}/${role.id}?scope=w:1`));
    const entries = (await auditOf(doorwell, app, 'role')).slice(1);
    expect(entries.map(({ type, user_id, metadata }) => [type, user_id, metadata.scope])).toEqual([
      ['role.assigned', user, null],
      ['role.assigned', user, 'w:1'],
      ['role.removed', user, null],
      ['role.removed', user, 'w:1'],
    ]);
  });

  test.each([null, 'w:1'])('in the scope %s are made and removed once', async (scope) => {
    const role = await app.newRole(['a:b']);
    expect((await race(6, () => assign(api, 'ada', role, { scope }))).tally).toEqual({
      201: 1,
      AUTHZ_ROLE_ALREADY_ASSIGNED: 5,
    });
    const removals = await race(6, () =>
      api.delete(`users/ada/roles/${role.id}?scope=${scope ?? ''}`),
    );
    expect(removals.tally).toEqual({ 204: 1, AUTHZ_ROLE_ASSIGNMENT_NOT_FOUND: 5 });
  });

  test('that have expired count as absent', async () => {
    const role = await app.newRole(['a:b']);
    await expireAssignment(doorwell, await ok(assign(api, 'ada', role)));
    expect(await app.can('ada', 'a:b')).toBe(false);
    expect(await ok(api.get('users/ada/roles'))).toEqual([]);
    expect(await ok(api.get('role-assignments'))).toEqual([]);
    expect(await api.delete(`users/ada/roles/${role.id}`)).toBeRefused(...NOT_ASSIGNED);
    await ok(assign(api, 'ada', role));
    expect(await app.can('ada', 'a:b')).toBe(true);
  });

  test('refuse bad terms and unknown roles', async () => {
    const role = await app.newRole(['a:b']);
    expect(await assign(api, 'ada', role, { expires_at: '2020-01-01' })).toBeRefused(
      ...INVALID,
      'future',
    );
    expect(await assign(api, 'ada', role, { scope: '' })).toBeRefused(...INVALID, 'scope');
    expect(await assign(api, 'x'.repeat(256), role)).toBeRefused(...INVALID, 'user_id');
    expect(await assign(api, 'ada', { id: randomUUID() })).toBeRefused(...NOT_FOUND, 'role');
    const { id } = await app.register();
    expect(await assign(api, id.toUpperCase(), role)).toBeRefused(...INVALID, 'lower case');
  });

  test('stop at 5,000 per user, also in a race', async () => {
    const role = await app.newRole(['a:b']);
    await doorwell.sql(
      `INSERT INTO role_assignments (application_id, role_id, subject, scope)
       SELECT $1, $2, 'ada', 'w:' || n FROM generate_series(1, 4998) n`,
      [app.id, role.id],
    );
    const { tally } = await race(5, (index) => assign(api, 'ada', role, { scope: `new:${index}` }));
    expect(tally).toEqual({ 201: 2, [LIMIT[1]]: 3 });
    expect(await app.can('ada', 'a:b', { scope: 'w:4998' })).toBe(true);
  });

  test("add up, with a team's, to a user's permissions", async () => {
    const reader = await app.newRole(['posts:read'], { name: 'reader' });
    const editor = await app.newRole(['posts:read', 'tags:*'], { name: 'editor' });
    await ok(assign(api, 'ada', reader));
    await newTeam(api, { members: ['ada'], roles: [reader, [editor, { scope: 'w:1' }]] });
    expect(await ok(api.get('users/ada/permissions'))).toMatchObject({
      scope: null,
      permissions: ['posts:read'],
      role_names: ['reader'],
    });
    expect(await ok(api.get('users/ada/permissions?scope=w:1'))).toMatchObject({
      permissions: ['posts:read', 'tags:*'],
      role_names: ['editor', 'reader'],
    });
    expect(await ok(api.get('users/ada/roles'))).toHaveLength(1);
  });
});

describe('role-assignments', () => {
  test('lists by scope and role, with the account if there is one', async () => {
    const [one, other] = [await app.newRole(['a:b']), await app.newRole(['c:d'])];
    const user = await app.register({ name: 'Grace' });
    const first = await ok(assign(api, user.id, one, { scope: 'w:1' }));
    const second = await ok(assign(api, 'robot', other, { scope: 'w:1' }));
    await ok(assign(api, 'robot', one));

    expect(await ok(api.get('role-assignments?scope=w:1'))).toEqual([
      { ...second, user: null },
      { ...first, user: { email: user.email, name: 'Grace' } },
    ]);
    expect((await api.get(`role-assignments?role_id=${one.id}&per_page=1`)).body).toMatchObject({
      total: 2,
      data: [{ scope: null }],
    });

    const accountsSeenBy = async (role) => {
      const operator = (await doorwell.newOperator(role)).at(app.path);
      return (await ok(operator.get('role-assignments'))).filter(({ user }) => user).length;
    };
    expect([await accountsSeenBy('auditor'), await accountsSeenBy('app-manager')]).toEqual([1, 0]);
  });

  test('empties one scope, however large, and no other', async () => {
    const [one, other] = [await app.newRole(['a:b']), await app.newRole(['c:d'])];
    await doorwell.sql(
      `INSERT INTO role_assignments (application_id, role_id, subject, scope)
       SELECT $1, $2, 'user-' || n, 'w:1' FROM generate_series(1, 205) n`,
      [app.id, one.id],
    );
    for (const scope of ['w:1', 'w:2', null]) await ok(assign(api, 'ada', other, { scope }));
    expect(await app.can('user-7', 'a:b', { scope: 'w:1' })).toBe(true);

    for (const [query, body] of [
      ['', undefined],
      ['?scope=', undefined],
      ['', { scope: null }],
    ]) {
      expect(await api.delete(`role-assignments${query}`, body)).toBeRefused(...INVALID, 'scope');
    }
    expect(await ok(api.delete('role-assignments?scope=w:1', { role_id: other.id }))).toEqual({
      deleted: 1,
    });
    expect(await ok(api.delete('role-assignments', { scope: 'w:1' }))).toEqual({ deleted: 205 });
    expect(await app.can('user-7', 'a:b', { scope: 'w:1' })).toBe(false);
    expect((await ok(api.get('role-assignments'))).map(({ scope }) => scope)).toEqual([
      null,
      'w:2',
    ]);
    expect(
      (await auditOf(doorwell, app, 'role')).filter(({ type }) => type === 'role.removed'),
    ).toHaveLength(206);
  });
});

test('a role counts each holder once, however they hold it, and none whose hold has expired', async () => {
  const app = await doorwell.newApp();
  const api = app.backend;
  const role = await ok(api.post('roles', { name: 'r', display_name: 'R', permissions: ['a:b'] }));
  const give = (user, scope?) => ok(assign(api, user, role, { scope }));
  for (const [user, scope] of [
    ['twice'],
    ['twice', 'w:1'],
    ['in a team too'],
    ['still in one scope', 'w:1'],
  ])
    await give(user, scope);
  for (const [user, scope] of [
    ['gone'],
    ['gone', 'w:1'],
    ['still in one scope'],
    ['still in a team'],
  ])
    await expireAssignment(doorwell, await give(user, scope));
  await newTeam(api, {
    members: ['in a team too', 'still in a team', 'in two teams'],
    roles: [role],
  });
  await newTeam(api, { members: ['in two teams'], roles: [role, [role, { scope: 'w:1' }]] });
  const lapsed = await newTeam(api, { members: ['in a lapsed team'] });
  await expireTeamRole(
    doorwell,
    lapsed,
    await ok(api.post(`teams/${lapsed.id}/roles`, { role_id: role.id })),
  );

  expect((await ok(api.get(`roles/${role.id}`))).users_count).toBe(5);
  expect((await ok(api.put(`roles/${role.id}`, { display_name: 'S' }))).users_count).toBe(5);
  expect(await ok(api.get('roles'))).toMatchObject([{ users_count: 5 }]);
});
