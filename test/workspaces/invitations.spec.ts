import { FORBIDDEN, INVALID, NOT_FOUND } from '../authorization/support.js';
import { operatorKey } from '../manifests/manifests.js';
import { ok, race } from '../support/client.js';
import { PASSWORD } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { Invitations, newAddress } from '../support/invitations.js';
import { newGroup, newProduct, TestWorkspace } from './support.js';

const SPENT = [404, 'INVITATION_INVALID'];
const DEAD = 'This invitation no longer works';

const doorwell = useDoorwell();
let app, acme, admin, invitations;

beforeEach(async () => {
  app = await newProduct(doorwell);
  acme = await TestWorkspace.create(app, { name: 'Acme' });
  admin = await acme.newMember('admin');
  invitations = new Invitations(doorwell);
});

const offer = (role = 'editor') => ({
  workspace_id: acme.id,
  roles: [{ role_id: app.roles[role].id }],
});
const invite = (fields, client = admin.client) =>
  invitations.send(client, { ...offer(), ...fields });
const pending = () => ok(app.backend.get(`invitations?workspace_id=${acme.id}`));
const titleOf = async (invitation) => (await invitations.open(invitation)).title;
const verified = (fields?) => invitations.mailbox.verifiedUser(app, fields);
const accept = (user, { id }) => user.client.post(`users/${user.id}/invitations/${id}/accept`);

test('a newcomer joins by the link, which names the workspace and its sender', async () => {
  const invitation = await invite({ inviter_name: 'The Security Team' });
  expect(invitation.mail.subject).toMatch(/^Ada invited you to Acme on /);
  expect(await ok(admin.client.get(`invitations?workspace_id=${acme.id}`))).toMatchObject([
    {
      id: invitation.id,
      inviter_id: admin.id,
      inviter_name: 'Ada',
      roles: [{ scope: acme.scope }],
    },
  ]);
  expect(await ok(app.backend.get('invitations'))).toEqual([]);
  expect(await titleOf(invitation)).toBe('Join Acme');
  expect(await acme.members()).toHaveLength(1);

  await invitations.accept(invitation);
  const { user } = await ok(
    app.login({ email: invitation.email, password: PASSWORD }, { workspace_id: acme.id }),
  );
  expect((await acme.members())[0]).toMatchObject({
    user_id: user.id,
    roles: ['editor'],
    source: 'invitation',
  });
  expect(await titleOf(invitation)).toBe(DEAD);
});

test('it tells no customer who has an account, and stops nobody from signing up', async () => {
  const [known, unknown] = [await invite({ email: (await verified()).email }), await invite()];
  expect([known.user_id, unknown.user_id]).toEqual([null, null]);
  const user = await app.newUser({ email: unknown.email });
  expect(await ok(user.client.get(`users/${user.id}/invitations`))).toEqual([]);
  expect(await accept(user, unknown)).toBeRefused(...SPENT);
  expect(await acme.members()).toHaveLength(1);
});

test('the audit log hides its address from a reader who may not see people', async () => {
  const { email } = await invite();
  const read = (reader, query) => ok(reader.get(`audit?workspace_id=${acme.id}&${query}`));
  const limited = await operatorKey(doorwell, ['audit:read']);
  expect(await read(app.admin, `search=${email}`)).toHaveLength(1);
  expect(await read(limited, `search=${email}`)).toEqual([]);
  expect((await read(limited, 'event_type=user.invited'))[0].metadata).not.toHaveProperty('email');
});

test("a stranger who signed up with the address loses the account to the link's reader", async () => {
  const invitation = await invite();
  const stranger = await app.newUser({
    email: invitation.email,
    password: "the stranger's password",
  });
  await invitations.accept(invitation);
  expect(await app.login(stranger)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
  expect(await stranger.client.get(acme.path)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  await ok(app.login({ email: invitation.email, password: PASSWORD }, { workspace_id: acme.id }));
});

test('whoever proves the address another way is offered it, and accepts once', async () => {
  const invitation = await invite();
  const [user, other] = [await verified({ email: invitation.email }), await verified()];
  expect(await ok(user.client.get(`users/${user.id}/invitations`))).toMatchObject([
    { id: invitation.id, workspace_name: 'Acme', inviter_name: 'Ada' },
  ]);
  expect(await acme.can(user, 'notes:read')).toBe(false);
  expect(await accept(other, invitation)).toBeRefused(...SPENT);
  expect((await race(5, () => accept(user, invitation))).tally).toEqual({
    200: 1,
    INVITATION_INVALID: 4,
  });
  expect(await acme.can(user, 'notes:write')).toBe(true);
});

test('two invitations that are accepted together make one account', async () => {
  const globex = await TestWorkspace.create(app);
  const first = await invite();
  const second = await invite({ email: first.email, workspace_id: globex.id }, app.backend);
  await Promise.all([first, second].map((invitation) => invitations.accept(invitation)));
  const { user } = await ok(app.login({ email: first.email, password: PASSWORD }));
  expect(await ok(app.backend.get(`users/${user.id}/workspaces`))).toHaveLength(2);
});

test("it is declined, withdrawn or replaced, but not by another workspace's admin", async () => {
  const user = await verified();
  const [replaced, declined, withdrawn] = [
    await invite({ email: user.email }),
    await invite({ email: user.email }),
    await invite(),
  ];
  const stranger = await (await TestWorkspace.create(app)).newMember('admin');
  expect(await stranger.client.delete(`invitations/${withdrawn.id}`)).toBeRefused(...FORBIDDEN);
  await ok(admin.client.delete(`invitations/${withdrawn.id}`));
  await ok(user.client.delete(`users/${user.id}/invitations/${declined.id}`));
  for (const invitation of [replaced, declined, withdrawn])
    expect(await titleOf(invitation)).toBe(DEAD);
});

test('it offers only what belongs there, to addresses that the organization allows', async () => {
  const globex = await TestWorkspace.create(app);
  const theirs = await ok(globex.newRole('reviewer', ['notes:read']));
  const send = (fields, client = admin.client) =>
    client.post('invitations', { email: newAddress(), ...offer(), ...fields });
  expect(await send({ roles: [{ role_id: theirs.id }] })).toBeRefused(...NOT_FOUND, 'role');
  expect(
    await send({ roles: [{ role_id: app.roles.viewer.id, scope: globex.scope }] }),
  ).toBeRefused(...INVALID, acme.scope);
  expect(await send({}, await app.keyWith(['invitations:manage']))).toBeRefused(
    ...FORBIDDEN,
    'doorwell-workspaces:manage',
  );
  await app.configureOrganization({ allowed_email_domains: ['acme.example'] });
  expect(await send({})).toBeRefused(403, 'AUTH_EMAIL_DOMAIN_NOT_ALLOWED');
});

describe('it dies with the right to send it', () => {
  test.each([
    ['removed', () => acme.remove(admin)],
    ['no longer an admin', () => acme.put(admin, ['editor'])],
    ['deleted', () => app.backend.delete(`users/${admin.id}`)],
  ])('when its sender is %s, and does not revive', async (_, lose) => {
    const invitation = await invite();
    await ok(lose());
    expect(await pending()).toEqual([]);
    await acme.put(admin, ['admin']);
    expect(await titleOf(invitation)).toBe(DEAD);
  });

  test('when its sender no longer holds what it offers, and not before', async () => {
    await ok(acme.put(admin, ['admin', 'owner']));
    const [kept] = [await invite(), await invite(offer('owner'))];
    await ok(acme.put(admin, ['admin']));
    expect(await pending()).toMatchObject([{ id: kept.id }]);
  });

  test.each([
    [
      "the sender's role loses the right",
      () => ok(app.backend.put(`roles/${app.roles.admin.id}`, { permissions: ['notes:*'] })),
    ],
    [
      'the offered role outgrows the sender',
      () => ok(app.backend.put(`roles/${app.roles.editor.id}`, { permissions: ['billing:pay'] })),
    ],
    ['the sender is suspended', () => doorwell.setUserStatus(admin.id, 'suspended')],
    ['the workspace is suspended', () => acme.setStatus('suspended')],
    ['the workspace is deleted', () => ok(app.backend.delete(acme.path))],
  ])('when %s, even with its page open', async (_, lose) => {
    const invitation = await invite();
    const page = await invitations.open(invitation);
    await lose();
    expect((await page.submit({ name: 'Bob', password: PASSWORD })).title).toBe(DEAD);
    await app.register({ email: invitation.email });
  });

  test('when the key or the operator that sent it is gone', async () => {
    const { id, key } = await ok(app.backend.post('api-keys'));
    const operator = await doorwell.newOperator(['org-manager', `org:${app.organizationId}`]);
    const sent = [
      await invite({}, app.public.bearer(key)),
      await invite({}, operator.at(app.path)),
    ];
    for (const invitation of sent) expect(await titleOf(invitation)).toBe('Join Acme');
    await ok(app.backend.delete(`api-keys/${id}`));
    await doorwell.setUserStatus(sent[1].inviter_id, 'suspended');
    for (const invitation of sent) expect(await titleOf(invitation)).toBe(DEAD);
  });
});

test('it is no way back in for someone who was removed or demoted', async () => {
  const [removed, demoted] = [await acme.newMember(), await acme.newMember('editor')];
  const globex = await TestWorkspace.create(app);
  const sent = [await invite({ email: removed.email }), await invite({ email: demoted.email })];
  const elsewhere = await invite({ email: removed.email, workspace_id: globex.id }, app.backend);
  await ok(acme.remove(removed));
  await ok(acme.put(demoted, ['viewer']));
  for (const invitation of sent) expect(await titleOf(invitation)).toBe(DEAD);
  expect(await titleOf(elsewhere)).toBe(`Join ${globex.name}`);
});

test("a member's invitation wakes no role that they could not give", async () => {
  const user = await verified();
  await newGroup(app.backend, {
    members: [user.id],
    roles: [[app.roles.owner, { scope: acme.scope }]],
  });
  expect(await accept(user, await invite({ email: user.email }))).toBeRefused(...SPENT);
  expect(await acme.can(user, 'billing:pay')).toBe(false);
  await ok(accept(user, await invite({ email: user.email }, app.backend)));
  expect(await acme.can(user, 'billing:pay')).toBe(true);
});

test('it outlasts a suspension, even if it is tried meanwhile', async () => {
  const user = await verified();
  const invitation = await invite({ email: user.email });
  await acme.setStatus('suspended');
  expect(await accept(user, invitation)).toBeRefused(...SPENT);
  await acme.setStatus('active');
  await ok(accept(user, invitation));
});

test('a workspace has at most 1,000 that are pending', async () => {
  await doorwell.sql(
    `INSERT INTO invitations (token_hash, organization_id, workspace_id, email, inviter_id, offer, expires_at)
     SELECT gen_random_uuid(), $1, $2, n, $3, '{"roles": []}', now() + interval '1 day' FROM generate_series(1, 999) n`,
    [app.organizationId, acme.id, admin.id],
  );
  const send = () => admin.client.post('invitations', { email: newAddress(), ...offer() });
  expect((await race(3, send)).tally).toEqual({ 201: 1, AUTHZ_LIMIT_REACHED: 2 });
});

describe("the application's own invitations", () => {
  const offerTo = ({ email }, scope, client = app.backend) =>
    invitations.send(client, { email, roles: [{ role_id: app.roles.editor.id, scope }] });
  const left = async () => (await ok(app.backend.get('invitations'))).map(({ id }) => id);

  test.each([
    ['the member is removed', (user) => acme.remove(user, admin.client)],
    ['the workspace is deleted', () => app.backend.delete(acme.path)],
  ])('are withdrawn when %s only if they offer a role there', async (_, act) => {
    const user = await acme.newMember('editor');
    const [global] = [await offerTo(user, null), await offerTo(user, acme.scope)];
    await ok(act(user));
    expect(await left()).toEqual([global.id]);
  });

  test('still give their roles once their scope is adopted, whatever key sent them', async () => {
    const scope = 'company:42';
    const invitation = await offerTo(
      { email: newAddress() },
      scope,
      await app.keyWith(['invitations:manage']),
    );
    const initech = await TestWorkspace.create(app, { scope });
    await invitations.accept(invitation);
    expect(await initech.can({ id: invitation.user_id }, 'notes:write')).toBe(true);
  });

  test('free their address when an adopted one is replaced, or goes with its workspace', async () => {
    const scope = 'company:42';
    const [replaced, deleted] = [
      await offerTo({ email: newAddress() }, scope),
      await offerTo({ email: newAddress() }, scope),
    ];
    const initech = await TestWorkspace.create(app, { scope });
    await invite({ email: replaced.email, workspace_id: initech.id }, app.backend);
    await app.register({ email: replaced.email });
    await ok(app.backend.delete(initech.path));
    await app.register({ email: deleted.email });
  });
});
