import { randomUUID } from 'node:crypto';
import { FORBIDDEN, INVALID, newTeam, NOT_FOUND, userWith } from '../authorization/support.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { newGroup, newProduct, NOT_A_MEMBER, TestWorkspace } from './support.js';

const doorwell = useDoorwell();
let app, sibling, api, ada;

beforeEach(async () => {
  app = await newProduct(doorwell);
  sibling = await newProduct(doorwell, { organization_id: app.organizationId });
  [api, ada] = [app.backend, await app.newUser()];
});

const join = (group, { id } = ada, client = api) => client.put(`groups/${group.id}/members/${id}`);
const give = (group, role, client = api, terms = {}) =>
  client.post(`groups/${group.id}/roles`, { role_id: role.id, ...terms });

test("a group is its organization's, and no team", async () => {
  const group = await newGroup(api, { name: 'Engineering', description: 'Builders' });
  const path = `groups/${group.id}`;
  expect(await sibling.backend.post('groups', { name: 'Engineering' })).toBeRefused(
    409,
    'RESOURCE_ALREADY_EXISTS',
    'group',
  );
  const team = await newTeam(api, { name: 'Engineering' });
  expect((await race(4, () => join(group))).tally).toEqual({ 200: 4 });
  await ok(sibling.backend.put(path, { name: 'R&D' }));
  const view = {
    id: group.id,
    name: 'R&D',
    description: 'Builders',
    workspace_id: null,
    source: 'manual',
    members_count: 1,
  };
  expect(await ok(api.get('groups?search=r%26'))).toMatchObject([view]);
  expect(await ok(ada.client.get(`users/${ada.id}/groups`))).toMatchObject([view]);
  expect((await api.get(`${path}/members`)).body).toMatchObject({
    total: 1,
    data: [{ user_id: ada.id, email: ada.email, name: 'Ada' }],
  });
  expect(await ok(api.get(`users/${ada.id}/teams`))).toEqual([]);

  const stranger = await doorwell.newApp();
  expect(await stranger.backend.get(path)).toBeRefused(...NOT_FOUND, 'group');
  expect(await api.get(`groups/${team.id}`)).toBeRefused(...NOT_FOUND, 'group');
  expect(await api.post(`teams/${group.id}/members`, { user_id: 'x' })).toBeRefused(
    ...NOT_FOUND,
    'team',
  );
  for (const user of [await stranger.register(), { id: randomUUID() }, { id: 'ada' }])
    expect(await join(group, user)).toBeRefused(404, 'USER_NOT_FOUND');
});

test('it holds roles in each application, and each sees and takes only its own', async () => {
  const group = await newGroup(api, { members: [ada.id], roles: [app.roles.viewer] });
  await ok(give(group, sibling.roles.editor, sibling.backend));
  expect(await give(group, sibling.roles.viewer)).toBeRefused(...NOT_FOUND, 'role');
  expect(await api.delete(`groups/${group.id}/roles/${sibling.roles.editor.id}`)).toBeRefused(
    404,
    'AUTHZ_ROLE_ASSIGNMENT_NOT_FOUND',
  );
  expect(await ok(api.get(`groups/${group.id}/roles`))).toMatchObject([
    { role: { name: 'viewer' } },
  ]);
  expect(await api.delete(`roles/${app.roles.viewer.id}`)).toBeRefused(409, 'AUTHZ_ROLE_IN_USE');
  expect(
    await ok(api.post('authz/explain', { user_id: ada.id, permission: 'notes:read' })),
  ).toMatchObject({ grants: [{ group_id: group.id, team_id: null }] });

  const answers = () =>
    Promise.all([
      app.can(ada.id, 'notes:read'),
      app.can(ada.id, 'notes:write'),
      sibling.can(ada.id, 'notes:write'),
    ]);
  expect(await answers()).toEqual([true, false, true]);
  await ok(api.delete(`groups/${group.id}/members/${ada.id}`));
  expect(await answers()).toEqual([false, false, false]);
  await ok(join(group, ada, app.operator));
  expect(await answers()).toEqual([true, false, true]);
  await ok(api.delete(`groups/${group.id}`));
  expect(await answers()).toEqual([false, false, false]);
});

test('adding someone takes the right to give all its roles, in every application', async () => {
  const group = await newGroup(api, { roles: [app.roles.viewer] });
  const [key, user] = [
    await app.keyWith(['doorwell-groups:manage']),
    await userWith(app, ['doorwell-groups:manage']),
  ];
  await ok(join(group, ada, key));
  const strong = await app.newRole(['api_keys:manage']);
  expect(await give(group, strong, key)).toBeRefused(...FORBIDDEN, 'api_keys:manage');
  expect(await join(await newGroup(api, { roles: [strong] }), ada, key)).toBeRefused(
    ...FORBIDDEN,
    'api_keys:manage',
  );

  await ok(give(group, sibling.roles.viewer, sibling.backend));
  const bob = await app.register();
  for (const client of [api, sibling.backend, user])
    expect(await join(group, bob, client)).toBeRefused(...FORBIDDEN, 'another application');
  await ok(
    join(
      group,
      bob,
      (await doorwell.newOperator(['org-manager', `org:${app.organizationId}`])).at(app.path),
    ),
  );
});

test("a workspace's group has only its members, and roles only at its scope", async () => {
  const acme = await TestWorkspace.create(app);
  await newGroup(api, { name: 'Sales' });
  const group = await newGroup(api, { name: 'Sales', workspace_id: acme.id });
  expect(await ok(api.get(`groups?workspace_id=${acme.id}`))).toMatchObject([
    { id: group.id, name: 'Sales' },
  ]);
  expect(await ok(api.get('groups'))).toMatchObject([{ workspace_id: null }]);
  expect(await join(group)).toBeRefused(...NOT_A_MEMBER);
  expect(await give(group, app.roles.viewer)).toBeRefused(...INVALID, acme.scope);
  await ok(give(group, app.roles.viewer, api, { scope: acme.scope }));
  await ok(acme.put(ada));
  await ok(join(group));
  expect(await acme.can(ada, 'notes:read')).toBe(true);
});

test('a user is in at most 1,000 groups', async () => {
  await doorwell.sql(
    `WITH made AS (INSERT INTO teams (organization_id, name) SELECT $1, n FROM generate_series(1, 999) n RETURNING id)
     INSERT INTO team_members (team_id, subject) SELECT id, $2 FROM made`,
    [app.organizationId, ada.id],
  );
  const groups = [await newGroup(api), await newGroup(api), await newGroup(api)];
  expect((await race(3, (at) => join(groups[at]))).tally).toEqual({
    200: 1,
    AUTHZ_LIMIT_REACHED: 2,
  });
});
