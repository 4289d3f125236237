import { randomUUID } from 'node:crypto';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
const OFFLINE = { scope: 'openid offline_access', prompt: 'consent' };
let admin, app, other, party;

const list = (query, client = admin) => ok(client.get(`sessions?${query}`));
const profileOf = (user) => user.client.get(`users/${user.id}/profile`);

beforeAll(async () => {
  admin = await doorwell.admin();
  [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
  party = await TestParty.create(app);
});

test('the list holds sign-ins and grants, and filters them', async () => {
  const user = await app.newUser();
  await other.newUser();
  await party.signIn(party.newVisitor(), user);

  const [grant, browser, api] = await list(`user_id=${user.id}`);
  expect([grant.kind, browser.kind, api.kind]).toEqual(['grant', 'browser', 'api']);
  expect(api).toMatchObject({
    user_email: user.email,
    organization_id: app.organizationId,
    client_id: null,
    ip_address: '127.0.0.1',
    status: 'active',
    revoked_at: null,
  });
  expect(await list(`client_id=${party.id}`)).toEqual([grant]);
  expect(await list(`organization_id=${app.organizationId}&order=asc`)).toEqual([
    api,
    browser,
    grant,
  ]);
  expect(await list(`search=${user.email.toUpperCase()}&pageSize=2&page=2`)).toEqual([api]);

  await ok(admin.delete(`sessions/${grant.id}`));
  await doorwell.sql('UPDATE sessions SET expires_at = now() WHERE id = $1', [api.id]);
  const idsFor = async (query) => (await list(`user_id=${user.id}&${query}`)).map(({ id }) => id);
  expect(await idsFor('active_only=true')).toEqual([browser.id]);
  expect(await idsFor('status=revoked')).toEqual([grant.id]);
  expect(await idsFor('status=expired')).toEqual([api.id]);
  expect((await idsFor('sort=expires_at&order=asc'))[0]).toBe(api.id);
});

test("revoking a session ends its tokens and leaves the user's others", async () => {
  const user = await app.newUser();
  const [{ id }] = await list(`user_id=${user.id}`);
  const second = { ...user, client: app.public.bearer((await ok(app.login(user))).access_token) };
  await ok(profileOf(user));

  const support = await doorwell.newOperator('support');
  expect((await support.delete(`sessions/${id}`)).status).toBe(204);
  expect((await support.delete(`sessions/${id}`)).status).toBe(204);
  expect(await profileOf(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  const { refresh_token } = user;
  expect((await app.public.post('users/token/refresh', { refresh_token })).status).toBe(401);
  await ok(profileOf(second));
  expect(await ok(admin.get(`users/${user.id}/history?event_type=session`))).toMatchObject([
    { actor_id: support.account.id, metadata: { session_id: id } },
  ]);
});

test("revoking a user's sessions counts them and ends offline grants too", async () => {
  const [user, neighbour] = [await app.newUser(), await app.newUser()];
  const tokens = await party.signIn(party.newVisitor(), user, OFFLINE);

  expect(await ok(admin.delete(`users/${user.id}/sessions`))).toEqual({ revoked: 3 });
  expect(await ok(admin.delete(`users/${user.id}/sessions`))).toEqual({ revoked: 0 });
  expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
  expect(await profileOf(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  await ok(profileOf(neighbour));
});

test("a delegated operator reaches their own organization's sessions alone", async () => {
  const [ours, theirs] = [await app.newUser(), await other.newUser()];
  const [{ id }] = await list(`user_id=${theirs.id}`);
  const scoped = ['support', `org:${app.organizationId}`];

  const support = await doorwell.newOperator(scoped);
  expect(await list(`user_id=${ours.id}`, support)).toHaveLength(1);
  expect(await list(`user_id=${theirs.id}`, support)).toEqual([]);
  for (const unknown of [id, randomUUID(), 'x'])
    expect(await support.delete(`sessions/${unknown}`)).toBeRefused(404, 'SESSION_NOT_FOUND');

  const readsAll = await doorwell.newOperator(scoped, 'auditor');
  expect(await readsAll.delete(`sessions/${id}`)).toBeRefused(
    403,
    'AUTHZ_INSUFFICIENT_PERMISSIONS',
  );
  expect(await list('', await doorwell.newOperator(['support', `app:${app.id}`]))).toEqual([]);
  await ok(profileOf(theirs));
});

test("only a super-admin ends an operator's session", async () => {
  const [support, auditor] = [
    await doorwell.newOperator('support'),
    await doorwell.newOperator('auditor'),
  ];
  const [{ id }] = await list(`user_id=${auditor.account.id}`);
  for (const path of [`sessions/${id}`, `users/${auditor.account.id}/sessions`])
    expect(await support.delete(path)).toBeRefused(403, 'RESOURCE_PROTECTED');

  await ok(admin.delete(`sessions/${id}`));
  expect(await auditor.get('sessions')).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
});
