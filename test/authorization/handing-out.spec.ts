import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { assign, FORBIDDEN, newTeam, operatorWith, userWith } from './support.js';

const doorwell = useDoorwell();
let app, api;
beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
});

describe('nobody hands out more than they hold', () => {
  const MANAGER = ['api_keys:manage', 'roles:manage', 'teams:manage', 'policies:read'];
  const ROUTES = {
    'creating a key': (caller, permissions) => caller.post('api-keys', { permissions }),
    'creating a role': (caller, permissions) =>
      caller.post('roles', { name: unique('r'), display_name: 'R', permissions }),
    'updating a role': async (caller, permissions) =>
      caller.put(`roles/${(await app.newRole(['a:b'])).id}`, { permissions }),
    'assigning a role': async (caller, permissions) =>
      assign(caller, 'ada', await app.newRole(permissions)),
    'adding a member': async (caller, permissions) => {
      const team = await newTeam(api, {
        roles: [await app.newRole(['a:b']), await app.newRole(permissions)],
      });
      return caller.post(`teams/${team.id}/members`, { user_id: 'ada' });
    },
    'giving a team a role': async (caller, permissions) =>
      caller.post(`teams/${(await newTeam(api)).id}/roles`, {
        role_id: (await app.newRole(permissions)).id,
      }),
  };
  const refused = (words) => [...FORBIDDEN, `cannot hand out what you do not hold: ${words}`];

  describe.each(Object.entries(ROUTES))('by %s', (name, confer) => {
    const isKey = name === 'creating a key';

    test.each([
      ['a key', () => app.keyWith(MANAGER)],
      ['a user', () => userWith(app, MANAGER)],
    ])('as %s', async (_, newCaller) => {
      const caller = await newCaller();
      expect(await confer(caller, ['webhooks:manage'])).toBeRefused(...refused('webhooks:manage'));
      expect(await confer(caller, ['policies:*'])).toBeRefused(...refused('policies:manage'));
      await ok(confer(caller, ['policies:read', 'posts:*']));

      // A key's wildcard always opens this API, and a role's only with the setting.
      if (isKey) expect(await confer(caller, ['*:read'])).toBeRefused(...refused('accounts:read'));
      else await ok(confer(caller, ['*:read']));
      await app.configure({ wildcards_open_api: true });
      expect(await confer(caller, ['*:read'])).toBeRefused(...refused('accounts:read'));
    });

    test('as an operator', async () => {
      const lesser = await operatorWith(doorwell, app, ['app:read', 'app:update', 'role:assign']);
      expect(await confer(lesser, ['accounts:manage'])).toBeRefused(
        ...(isKey ? [...FORBIDDEN, 'user:update'] : refused('accounts:manage')),
      );
      if (!isKey) await ok(confer(lesser, ['posts:*']));
      await ok(
        confer(await operatorWith(doorwell, app, ['app:update', 'user:update', 'role:assign']), [
          'accounts:manage',
        ]),
      );
    });
  });

  test('but a scoped role opens nothing, so anyone who manages roles may assign it', async () => {
    const [caller, user, role] = [
      await app.keyWith(MANAGER),
      await app.newUser(),
      await app.newRole(['roles:*']),
    ];
    await ok(assign(caller, user.id, role, { scope: 'w:1' }));
    await newTeam(caller, { roles: [[role, { scope: 'w:2' }]], members: [user.id] });
    expect(await user.client.get('roles')).toBeRefused(...FORBIDDEN, 'roles:read');
  });

  test('and may edit a role that is already greater than they are', async () => {
    const role = await app.newRole(['webhooks:manage']);
    await ok(
      (await app.keyWith(MANAGER)).put(`roles/${role.id}`, {
        permissions: ['webhooks:manage', 'a:b'],
      }),
    );
  });
});
