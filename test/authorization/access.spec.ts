import { organizationTag } from '../../src/core/tenancy/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  assign,
  builtIn,
  FORBIDDEN,
  INVALID,
  newPolicy,
  newTeam,
  NOT_FOUND,
  operatorWith,
  userWith,
} from './support.js';

const doorwell = useDoorwell();
let app, api;
beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
});

describe('this API', () => {
  /** Each route with the permission that a key needs, and the one that an operator needs. */
  async function routes() {
    const role = await app.grant('ada', ['a:b']);
    const team = `teams/${(await newTeam(api, { members: ['ada'], roles: [role] })).id}`;
    const policy = `policies/${(await newPolicy(app, 'a:b', 'context.a == 1')).id}`;
    const each = (key, operator, ...lines) =>
      lines.map((line) => [...line.split(' '), key, operator]);
    return [
      ...each(
        'roles:read',
        'app:read',
        'GET roles',
        `GET roles/${role.id}`,
        `POST roles/${role.id}/impact`,
        'GET users/ada/roles',
        'GET users/ada/permissions',
        'GET role-assignments',
        'GET authz/who-can',
        'POST authz/explain',
      ),
      ...each(
        'roles:manage',
        'app:update',
        'POST roles',
        `PUT roles/${role.id}`,
        `PATCH roles/${role.id}`,
        `DELETE roles/${role.id}`,
      ),
      ...each(
        'roles:manage',
        'role:assign',
        'POST users/ada/roles',
        `DELETE users/ada/roles/${role.id}`,
        'DELETE role-assignments',
        'POST role-assignments/bulk',
      ),
      ...each(
        'teams:read',
        'app:read',
        'GET teams',
        `GET ${team}`,
        `GET ${team}/members`,
        `GET ${team}/roles`,
        'GET users/ada/teams',
      ),
      ...each('teams:manage', 'app:update', 'POST teams', `PUT ${team}`, `DELETE ${team}`),
      ...each(
        'teams:manage',
        'role:assign',
        `POST ${team}/members`,
        `DELETE ${team}/members/ada`,
        `POST ${team}/roles`,
        `DELETE ${team}/roles/${role.id}`,
      ),
      ...each('attributes:read', 'user:read', 'GET users/ada/attributes'),
      ...each(
        'attributes:manage',
        'user:update',
        'PUT users/ada/attributes',
        'DELETE users/ada/attributes/k',
      ),
      ...each('policies:read', 'app:read', 'GET policies', `GET ${policy}`),
      ...each(
        'policies:manage',
        'app:update',
        'POST policies',
        `PUT ${policy}`,
        `DELETE ${policy}`,
      ),
      ...each(
        'authz:check',
        'app:read',
        'GET authz/check',
        'POST authz/check',
        'POST authz/check-bulk',
        'POST authz/explain',
        'GET authz/scopes',
        'POST authz/filter',
      ),
    ];
  }

  test('refuses a key or an operator who has every permission but the one of the route', async () => {
    const all = await routes();
    for (const [column, callerWith] of [
      [2, (names) => app.keyWith(names)],
      [3, (names) => operatorWith(doorwell, app, names)],
    ]) {
      const permissions = [...new Set(all.map((route) => route[column]))];
      for (const lacking of permissions) {
        const caller = await callerWith(permissions.filter((name) => name !== lacking));
        for (const [method, path] of all.filter((route) => route[column] === lacking)) {
          expect(await caller.send(method, path)).toBeRefused(...FORBIDDEN, lacking);
        }
      }
    }
  });

  test("finds nothing of another application's", async () => {
    const withIds = (await routes()).filter(([, path]) => /[0-9a-f-]{36}/.test(path));
    const other = await doorwell.newApp();
    const [role, team] = [await other.newRole(['c:d']), await newTeam(other.backend)];
    const body = { permissions: ['a:b'], user_id: 'bob', role_id: role.id };
    for (const [method, path] of withIds) {
      const reply = await other.backend.send(method, path, method === 'GET' ? undefined : body);
      expect(reply).toBeRefused(
        404,
        path.startsWith('users') ? 'AUTHZ_ROLE_ASSIGNMENT_NOT_FOUND' : NOT_FOUND[1],
      );
    }

    const foreign = await app.grant('ada', ['a:b'], { scope: 'w:1' });
    await ok(api.put('users/ada/attributes', { attributes: { k: 1 } }));
    expect(await assign(other.backend, 'ada', foreign)).toBeRefused(...NOT_FOUND, 'role');
    expect(await other.backend.post(`teams/${team.id}/roles`, { role_id: foreign.id })).toBeRefused(
      ...NOT_FOUND,
      'role',
    );
    const policy = {
      name: 'P',
      permission_id: foreign.permissions[0].id,
      expression: { eq: [1, 1] },
    };
    expect(await other.backend.post('policies', policy)).toBeRefused(...NOT_FOUND, 'permission');
    for (const path of [
      'users/ada/roles',
      'users/ada/teams',
      'role-assignments',
      'policies',
      'authz/who-can?permission=a:b',
    ]) {
      expect(await ok(other.backend.get(path))).toEqual([]);
    }
    expect(await ok(other.backend.get('users/ada/attributes'))).toEqual({});
    expect(await other.backend.delete('users/ada/attributes/k')).toBeRefused(
      ...NOT_FOUND,
      'attribute',
    );
    expect(await ok(other.backend.delete('role-assignments?scope=w:1'))).toEqual({ deleted: 0 });
    expect(await other.can('ada', 'a:b')).toBe(false);
  });

  test('gives nothing to an account of an organization that it does not serve', async () => {
    const { id } = await (await doorwell.newApp()).register();
    for (const reply of [
      await assign(api, id, await app.newRole(['a:b'])),
      await api.post(`teams/${(await newTeam(api)).id}/members`, { user_id: id }),
      await api.put(`users/${id}/attributes`, { attributes: { k: 1 } }),
    ]) {
      expect(reply).toBeRefused(404, 'USER_NOT_FOUND');
    }
  });

  test("keeps a customer's users within their organization's scope", async () => {
    const customer = await doorwell.newApp();
    const { id } = await customer.register();
    const scope = `org:${customer.organizationId}`;
    const client = await ok(
      api.post('oidc/clients', { name: 'Offer', redirect_uris: ['https://app.example.com/back'] }),
    );
    await doorwell.sql('UPDATE clients SET organization_id = $2 WHERE id = $1', [
      client.id,
      customer.organizationId,
    ]);
    const role = await app.newRole(['a:b']);
    expect(await ok(assign(api, id, role))).toMatchObject({ scope });
    expect(await assign(api, id, role, { scope: 'w:1' })).toBeRefused(...INVALID, scope);

    const wide = await newTeam(api, { roles: [role] });
    expect(await api.post(`teams/${wide.id}/members`, { user_id: id })).toBeRefused(
      ...INVALID,
      scope,
    );
    const own = await newTeam(api, { roles: [[role, { scope }]], members: [id] });
    expect(await api.post(`teams/${own.id}/roles`, { role_id: role.id })).toBeRefused(
      ...INVALID,
      scope,
    );
    expect([await app.can(id, 'a:b', { scope }), await app.can(id, 'a:b')]).toEqual([true, false]);

    await doorwell.sql(
      `UPDATE organizations SET status = 'suspended' WHERE id = $1`,
      [customer.organizationId],
      [organizationTag(customer.organizationId)],
    );
    expect(await app.can(id, 'a:b', { scope })).toBe(false);
    expect(await ok(api.get(`authz/who-can?permission=a:b&scope=${scope}`))).toEqual([]);
  });

  test('shows users their own roles, permissions and teams, and not their attributes', async () => {
    const { id, client } = await app.newUser();
    for (const list of ['roles', 'permissions', 'teams']) {
      await ok(client.get(`users/${id}/${list}`));
      expect(await client.get(`users/bob/${list}`)).toBeRefused(...FORBIDDEN, ':read');
    }
    expect(await client.get(`users/${id}/attributes`)).toBeRefused(...FORBIDDEN, 'attributes:read');
    expect(await client.put(`users/${id}/attributes`, { attributes: { k: 1 } })).toBeRefused(
      ...FORBIDDEN,
      'attributes:manage',
    );
  });

  test("opens to a team's role whatever the policies say, and to a wildcard only with the setting", async () => {
    const member = await app.newUser();
    await newTeam(api, { members: [member.id], roles: [await app.newRole(['roles:read'])] });
    await newPolicy(app, '*:*', 'user.id == "nobody"');
    await ok(member.client.get('roles'));

    const wild = await userWith(app, ['*:*']);
    expect(await wild.get('roles')).toBeRefused(...FORBIDDEN, 'roles:read');
    await app.configure({ wildcards_open_api: true });
    await ok(wild.get('roles'));
  });
});

describe('a team of the built-in application', () => {
  test('makes operators, within the scope of its roles', async () => {
    const { client, roles } = await builtIn(doorwell);
    const { account } = await doorwell.newOperator();
    const team = await newTeam(client, {
      members: [account.id],
      roles: [[roles.auditor, { scope: `app:${app.id}` }]],
    });
    const operator = await doorwell.signInOperator(account);
    await ok(operator.at(app.path).get('roles'));
    expect(await operator.at((await doorwell.newApp()).path).get('roles')).toBeRefused(
      404,
      'APPLICATION_NOT_FOUND',
    );

    await ok(client.delete(`teams/${team.id}/members/${account.id}`));
    expect((await operator.at(app.path).get('roles')).status).toBe(401);
  });

  test("takes only operators' accounts and scopes, and only from a super-admin", async () => {
    const { client, roles } = await builtIn(doorwell);
    const path = `teams/${(await newTeam(client)).id}`;
    for (const user_id of ['anyone', (await app.register()).id]) {
      expect(await client.post(`${path}/members`, { user_id })).toBeRefused(404, 'USER_NOT_FOUND');
    }
    expect(
      await client.post(`${path}/roles`, { role_id: roles.auditor.id, scope: 'w:1' }),
    ).toBeRefused(...INVALID, 'org:<id>');

    const manager = await doorwell.newOperator('org-manager', 'app-manager');
    const lesser = manager.at(client.base);
    for (const reply of [
      await lesser.post(`${path}/members`, { user_id: manager.account.id }),
      await lesser.post(`${path}/roles`, { role_id: roles['super-admin'].id }),
      await lesser.delete(path),
      await lesser.delete(`role-assignments?scope=app:${app.id}`),
    ]) {
      expect(reply).toBeRefused(403, 'RESOURCE_PROTECTED', 'super-admin');
    }
  });
});

test("no route takes the first operator's role", async () => {
  const { client, roles } = await builtIn(doorwell);
  const { id } = roles['super-admin'];
  const [first] = await ok(client.get(`role-assignments?role_id=${id}`));
  expect(await client.delete(`users/${first.user_id}/roles/${id}`)).toBeRefused(
    403,
    'RESOURCE_PROTECTED',
    'first operator',
  );
  expect(await client.delete(`role-assignments?role_id=${id}`)).toBeRefused(...INVALID, 'scope');
  expect(await ok(client.delete(`role-assignments?role_id=${id}&scope=null`))).toEqual({
    deleted: 0,
  });
  expect(await ok(client.get(`role-assignments?role_id=${id}`))).toEqual([first]);
});
