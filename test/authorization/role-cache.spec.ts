import { jest } from '@jest/globals';
import { RoleDefinitionsService } from '../../src/access/authorization/roles/role-definitions.service.js';
import { SubjectsService } from '../../src/access/authorization/subjects.service.js';
import { ChangeFeed } from '../../src/platform/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { assign, newPolicy } from './support.js';

const doorwell = useDoorwell();
const HOLDERS = ['ada', 'bob', 'eve'];
let app, api, role;

const check = (user_id, permission, more = {}) =>
  ok(api.post('authz/check', { user_id, permission, ...more }));
const edit = (changes) => ok(api.put(`roles/${role.id}`, changes));

async function answers(permission, more?) {
  const all = [];
  for (const holder of HOLDERS) all.push(await check(holder, permission, more));
  return all.map(
    ({ allowed, cached }) => `${allowed ? 'allowed' : 'denied'}${cached ? '' : ', read'}`,
  );
}

beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
  role = await ok(
    api.post('roles', { name: 'editor', display_name: 'Editor', permissions: ['a:read'] }),
  );
  for (const holder of HOLDERS) await ok(assign(api, holder, role));
  await answers('a:read');
});
afterEach(() => jest.restoreAllMocks());

describe('a change is read once for all holders', () => {
  test("of a role's name or permissions", async () => {
    await edit({ display_name: 'Author' });
    expect(await answers('a:read')).toEqual(['allowed, read', 'allowed', 'allowed']);
    expect((await ok(api.get('users/eve/permissions'))).roles).toMatchObject([
      { display_name: 'Author' },
    ]);
    await edit({ permissions: ['b:*'] });
    expect(await answers('a:read')).toEqual(['denied, read', 'denied', 'denied']);
    expect(await answers('b:write')).toEqual(['allowed', 'allowed', 'allowed']);
  });

  test('of a policy', async () => {
    const { id } = await newPolicy(app, 'a:read', 'user.id != "bob"');
    expect(await answers('a:read')).toEqual(['allowed, read', 'denied', 'allowed']);
    await api.delete(`policies/${id}`);
    expect(await answers('a:read')).toEqual(['allowed, read', 'allowed', 'allowed']);
  });

  test('of a role that is deleted', async () => {
    expect(
      (
        await app.admin
          .at(`/api/admin/applications/${app.id}`)
          .delete(`roles/${role.id}?force=true`)
      ).status,
    ).toBeLessThan(300);
    expect(await answers('a:read')).toEqual(['denied, read', 'denied', 'denied']);
  });
});

test("a role in a deleted organization's scope ends for a holder who is cached", async () => {
  const customer = await doorwell.newApp();
  const scope = `org:${customer.organizationId}`;
  await ok(assign(api, 'sam', role, { scope }));
  expect(await app.can('sam', 'a:read', { scope })).toBe(true);
  const admin = await doorwell.admin();
  const { slug } = await ok(admin.get(`organizations/${customer.organizationId}`));
  await ok(admin.post(`organizations/${customer.organizationId}/archive`));
  await ok(admin.delete(`organizations/${customer.organizationId}`, { confirm: slug }));
  expect(await app.can('sam', 'a:read', { scope })).toBe(false);
});

describe('a holder and a role of different moments are never joined', () => {
  /** Commits as another node would: this one learns of it only from the change feed. */
  async function elsewhere(text, values, tag) {
    const note = jest.spyOn(doorwell.get(ChangeFeed), 'noteOwnCommit').mockReturnValue();
    await doorwell.sql(text, values, [tag]);
    note.mockRestore();
  }
  const rename = (from, to) =>
    elsewhere(
      'UPDATE permissions SET name = $3 WHERE application_id = $1 AND name = $2',
      [app.id, from, to],
      `role:${role.id}`,
    );
  const moveRole = (from, to) =>
    elsewhere(
      'UPDATE role_assignments SET subject = $3 WHERE role_id = $1 AND subject = $2',
      [role.id, from, to],
      `subject:${app.id}:${from}`,
    );
  // A request that caught up before those commits, and reaches the caches after them.
  const permissionsOf = async (id) =>
    (await doorwell.get(SubjectsService).get(app.id, id)).subject.heldRoles.flatMap((held) => [
      ...held.permissions,
    ]);

  test('one who lost the role does not get what it gained afterwards', async () => {
    await edit({ display_name: 'Author' });
    await check('bob', 'a:read');
    await edit({ display_name: 'Writer' });
    await doorwell.get(ChangeFeed).catchUp();
    await moveRole('ada', 'nobody');
    await rename('a:read', 'secrets:read');
    await doorwell.get(RoleDefinitionsService).load(role.id);
    expect(await permissionsOf('ada')).toEqual([]);
  });
});
