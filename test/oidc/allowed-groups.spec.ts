import http from 'node:http';
import { text } from 'node:stream/consumers';
import { decodeJwt } from 'jose';
import {
  assign,
  expireAssignment,
  INVALID,
  newPolicy,
  tomorrow,
} from '../authorization/support.js';
import { eventually, ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { TestParty } from '../support/relying-party.js';
import { newGroup, newProduct, TestWorkspace } from '../workspaces/support.js';

const loggedOut = [];
const backChannel = http.createServer(async (request, response) => {
  loggedOut.push(decodeJwt(new URLSearchParams(await text(request)).get('logout_token')));
  response.end();
});
afterAll(() => new Promise((resolve) => backChannel.close(resolve)));

const host = () => `127.0.0.1:${backChannel.address().port}`;
const doorwell = useDoorwell(async () => {
  await new Promise((resolve) => backChannel.listen(0, '127.0.0.1', resolve));
  return { OUTBOUND_ALLOW_HOSTS: host() };
});
let app, api, user, group;

beforeEach(async () => {
  app = await newProduct(doorwell);
  [api, user] = [app.backend, await app.register()];
  group = await newGroup(api, { name: 'Engineering', members: [user.id] });
});

const newParty = (fields) =>
  TestParty.create(app, { backchannel_logout_uri: `http://${host()}/`, ...fields });
const signIn = (party, who = user, more?) => party.signIn(party.newVisitor(), who, more);
const configure = ({ id }, fields) => api.put(`oidc/clients/${id}`, fields);

async function getsIn(party, who = user) {
  const { leadsTo } = await party.newVisitor().goThrough((await party.begin()).url, who);
  if (!leadsTo.searchParams.has('code'))
    expect(leadsTo.searchParams.get('error')).toBe('access_denied');
  return leadsTo.searchParams.has('code');
}

/** Whom the client has been told to sign out, once nothing is left to do. */
async function toldTo({ client_id }) {
  const waiting = `SELECT FROM outbox WHERE topic IN ('review-grants', 'back-channel-logout')`;
  await eventually(async () => (await doorwell.sql(waiting)).length === 0);
  return loggedOut.filter(({ aud }) => aud === client_id).map(({ sub }) => sub);
}

test('only members get in: null admits everyone, and an empty list nobody', async () => {
  const [party, outsider] = [await newParty({ allowed_groups: [group.id] }), await app.register()];
  expect([await getsIn(party), await getsIn(party, outsider)]).toEqual([true, false]);
  await ok(api.delete(`groups/${group.id}`));
  expect((await ok(api.get(`oidc/clients/${party.id}`))).allowed_groups).toEqual([]);
  expect(await getsIn(party)).toBe(false);
  await ok(configure(party, { allowed_groups: null }));
  expect(await getsIn(party, outsider)).toBe(true);
});

test("a client names only its own organization's groups", async () => {
  const party = await newParty();
  const foreign = await newGroup((await doorwell.newApp()).backend);
  for (const id of [foreign.id, 'engineering'])
    expect(await configure(party, { allowed_groups: [id] })).toBeRefused(
      422,
      'VALIDATION_ERROR',
      id,
    );
  expect(await configure(party, { allowedGroups: [group.id] })).toBeRefused(
    ...INVALID,
    'send allowed_groups',
  );
});

test("a vendor's client admits a group of its customer", async () => {
  const [vendor, outsider] = [await doorwell.newApp(), await app.register()];
  const party = await TestParty.offer(doorwell, vendor, app, { allowed_groups: [group.id] });
  expect([await getsIn(party), await getsIn(party, outsider)]).toEqual([true, false]);
});

test('the launcher shows the app only to members', async () => {
  const party = await newParty({
    name: 'Wiki',
    allowed_groups: [group.id],
    initiate_login_uri: 'https://app.example.com/login',
  });
  const cards = async () => (await party.newVisitor().goThrough(`${app.issuer}/apps`, user)).body;
  expect(await cards()).toContain('Wiki');
  await ok(api.delete(`groups/${group.id}/members/${user.id}`));
  expect(await cards()).not.toContain('Wiki');
});

describe('losing access ends the grant and tells the client, with no refresh', () => {
  test.each([
    ['leaving the group', () => api.delete(`groups/${group.id}/members/${user.id}`)],
    ["the group's deletion", () => api.delete(`groups/${group.id}`)],
    ["the group's role", () => api.delete(`groups/${group.id}/roles/${app.roles.editor.id}`)],
    ["the role's permission", () => api.put(`roles/${app.roles.editor.id}`, { permissions: [] })],
    ['an attribute', () => api.delete(`users/${user.id}/attributes/trained`)],
    [
      'a new policy',
      async () => ({
        status: 201,
        body: await newPolicy(app, 'notes:*', `user.id != "${user.id}"`),
      }),
    ],
    ["the client's list", (party, others) => configure(party, { allowed_groups: [others.id] })],
  ])('through %s', async (_, lose) => {
    const bystander = await app.register();
    const others = await newGroup(api, { members: [bystander.id], roles: [app.roles.admin] });
    await ok(api.post(`groups/${group.id}/roles`, { role_id: app.roles.editor.id }));
    for (const { id } of [user, bystander])
      await ok(api.put(`users/${id}/attributes`, { attributes: { trained: true } }));
    await newPolicy(app, 'notes:write', 'user.trained == true');
    const party = await newParty({
      allowed_groups: [group.id, others.id],
      required_permission: 'notes:write',
    });
    const open = await newParty();
    const [lost, kept, elsewhere] = [
      await signIn(party),
      await signIn(party, bystander),
      await signIn(open),
    ];

    await ok(lose(party, others));
    expect(await toldTo(party)).toEqual([user.id]);
    expect(await party.userinfo(lost)).toBeOAuthError(401, 'invalid_token');
    await ok(party.refresh(kept));
    await ok(open.refresh(elsewhere));
  });

  test.each([
    ['removal', (acme) => ok(acme.remove(user))],
    ['suspension', (acme) => acme.setStatus('suspended')],
    ['deletion', (acme) => ok(api.delete(acme.path))],
  ])("through a workspace's %s, for a group of it", async (_, lose) => {
    const acme = await TestWorkspace.create(app);
    await ok(acme.put(user));
    const { id } = await newGroup(api, { workspace_id: acme.id, members: [user.id] });
    const party = await newParty({ allowed_groups: [id] });
    await signIn(party);
    await lose(acme);
    expect(await toldTo(party)).toEqual([user.id]);
  });

  test('for more users than are reviewed at once', async () => {
    const party = await TestParty.create(app);
    await doorwell.sql(
      `WITH made AS (INSERT INTO users (organization_id, email) SELECT $1, n || '@example.com' FROM generate_series(1, 510) n RETURNING id)
       INSERT INTO sessions (kind, user_id, organization_id, client_id, parent_id, method, amr, remember_me, authenticated_at, expires_at)
       SELECT 'grant', id, $1, $2, id, 'password', '{pwd}', false, now(), now() + interval '1 hour' FROM made`,
      [app.organizationId, party.id],
    );
    await ok(configure(party, { allowed_groups: [] }));
    await toldTo(party);
    expect(
      await doorwell.sql('SELECT FROM sessions WHERE client_id = $1 AND revoked_at IS NULL', [
        party.id,
      ]),
    ).toEqual([]);
  });
});

test('a role that expires ends the grant at the next refresh', async () => {
  const party = await newParty({ required_permission: 'notes:read' });
  const assignment = await ok(assign(api, user.id, app.roles.viewer, { expires_at: tomorrow() }));
  const tokens = await signIn(party);
  await expireAssignment(doorwell, assignment);
  expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
  expect(await toldTo(party)).toEqual([user.id]);
});

test("the claim groups has roles and the organization's groups, and nothing that a customer named", async () => {
  const acme = await TestWorkspace.create(app);
  await ok(acme.newRole('superuser', ['notes:read']));
  await ok(acme.put(user, ['superuser', 'admin']));
  await newGroup(api, { name: 'Administrators', workspace_id: acme.id, members: [user.id] });
  await ok(assign(api, user.id, app.roles.viewer));
  const party = await newParty({ allowed_scopes: ['openid', 'groups', 'roles'] });
  const groupsWith = async (scope) =>
    (await signIn(party, user, { scope: `openid ${scope}` })).claims().groups;
  expect(await groupsWith('groups')).toEqual(['Engineering', 'viewer']);
  expect(await groupsWith('roles')).toEqual(['viewer']);
  await ok(api.put(`groups/${group.id}`, { name: 'Builders' }));
  expect(await groupsWith('roles groups')).toEqual(['Builders', 'viewer']);
});
