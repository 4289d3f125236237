import { randomUUID } from 'node:crypto';
import { decodeJwt } from 'jose';
import * as openid from 'openid-client';
import { newTeam } from '../authorization/support.js';
import { ok } from '../support/client.js';
import { withConfiguration } from '../support/configuration.js';
import { useDoorwell } from '../support/doorwell.js';
import { answer, enrollTotp, totpCode } from '../support/factors.js';
import { Invitations } from '../support/invitations.js';
import { atApplication } from '../support/operators.js';
import { DEVICE_GRANT, TestParty } from '../support/relying-party.js';
import { newProduct, TestWorkspace } from './support.js';

const CLOSED = [403, 'NOT_A_MEMBER'];

const doorwell = useDoorwell();
let app, acme, globex, user;

beforeEach(async () => {
  app = await newProduct(doorwell);
  [acme, globex] = [
    await TestWorkspace.create(app, { name: 'Acme' }),
    await TestWorkspace.create(app, { name: 'Globex' }),
  ];
  user = await acme.newMember('editor');
  await ok(globex.put(user, ['viewer']));
});

const claimOf = ({ access_token }) => decodeJwt(access_token).workspace;
const claimFor = ({ id, slug, scope }, ...roles) => ({ id, slug, scope, roles });

describe("a session's workspace", () => {
  const refresh = ({ refresh_token }, more = {}) =>
    app.public.post('users/token/refresh', { refresh_token, ...more });
  const logIn = ({ id }) => app.login(user, { workspace_id: id });

  test('is chosen at sign-in, remembered, switched and cleared, in that session alone', async () => {
    let tokens = await ok(logIn(acme));
    const next = async (more?) => claimOf((tokens = await ok(refresh(tokens, more))));
    expect(claimOf(tokens)).toEqual(claimFor(acme, 'editor'));
    expect(await next()).toEqual(claimFor(acme, 'editor'));
    expect(await next({ workspace_id: globex.id })).toEqual(claimFor(globex, 'viewer'));
    expect(await next()).toEqual(claimFor(globex, 'viewer'));
    expect(claimOf(await ok(refresh(user)))).toBeUndefined();
    expect(await next({ workspace_id: null })).toBeUndefined();
    expect(await next()).toBeUndefined();
  });

  test("has the roles held there, with a customer's names behind the workspace's id", async () => {
    await app.grant(user.id, ['staff:read']);
    const own = await ok(acme.newRole('owner', ['notes:read']));
    await newTeam(app.backend, {
      workspace_id: acme.id,
      members: [user.id],
      roles: [[own, { scope: acme.scope }]],
    });
    expect(claimOf(await ok(logIn(acme))).roles).toEqual([`${acme.id}/owner`, 'editor'].sort());
  });

  test('is honoured for each of two tabs that refresh together, and neither token is revoked', async () => {
    const tabs = await Promise.all(
      [acme, globex].map(({ id }) => ok(refresh(user, { workspace_id: id }))),
    );
    expect(tabs.map((tokens) => claimOf(tokens).id)).toEqual([acme.id, globex.id]);
    expect(tabs[0].refresh_token).toBe(tabs[1].refresh_token);
    for (const { access_token } of [user, ...tabs])
      await ok(app.public.bearer(access_token).get(acme.path));
  });

  test('is refused to a non-member and while suspended, which spends nothing', async () => {
    await acme.setStatus('suspended');
    for (const { id } of [await TestWorkspace.create(app), { id: randomUUID() }, acme]) {
      expect(await logIn({ id })).toBeRefused(...CLOSED);
      expect(await refresh(user, { workspace_id: id })).toBeRefused(...CLOSED);
    }
    expect(
      await app.login({ ...user, password: 'a wrong password' }, { workspace_id: acme.id }),
    ).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    await withConfiguration(doorwell, 'refresh_reuse_grace', 0, () => ok(refresh(user)));
  });

  test('is left out of the next token once the user is removed', async () => {
    const tokens = await ok(logIn(acme));
    await ok(acme.remove(user));
    expect(claimOf(await ok(refresh(tokens)))).toBeUndefined();
  });

  test('lasts through a second factor, and is judged again after it', async () => {
    const { secret, backup_codes } = await enrollTotp(user);
    const [first, second] = [await ok(logIn(acme)), await ok(logIn(globex))];
    expect(claimOf(await ok(answer(app, first, backup_codes[0])))).toEqual(
      claimFor(acme, 'editor'),
    );
    await ok(globex.remove(user));
    expect(await answer(app, second, await totpCode(secret, 1))).toBeRefused(...CLOSED);
  });

  test('never replaces a custom claim of that name', async () => {
    const operator = atApplication(app.admin, app);
    const claim = await ok(
      operator.post('claims', { claim_name: 'workspace', claim_type: 'string' }),
    );
    await ok(operator.put(`claims/${claim.id}/users/${user.id}`, { value: 'ours' }));
    expect(claimOf(await ok(logIn(acme)))).toBe('ours');
  });
});

describe('the scope workspace', () => {
  const scope = 'openid workspace';
  const CLIENT = { allowed_scopes: ['openid', 'workspace'], skip_consent: true };
  let party, visitor;

  beforeEach(async () => {
    party = await TestParty.create(app, CLIENT);
    visitor = party.newVisitor();
  });

  async function chooser(who = user, more = {}) {
    const flow = await party.begin({ scope, ...more });
    const page = await visitor.goThrough(flow.url, who);
    expect(page.title).toBe('Choose a workspace');
    return { flow, page };
  }

  test('gives the claim for the workspace that the client names, until the user is removed', async () => {
    const tokens = await party.signIn(visitor, user, { scope, workspace_id: acme.slug });
    const claim = claimFor(acme, 'editor');
    expect([
      claimOf(tokens),
      tokens.claims().workspace,
      (await ok(party.userinfo(tokens))).workspace,
    ]).toEqual([claim, claim, claim]);
    const refreshed = await ok(party.refresh(tokens));
    expect(claimOf(refreshed)).toEqual(claim);
    await ok(acme.remove(user));
    expect(claimOf(await ok(party.refresh(refreshed)))).toBeUndefined();
    expect(await party.answerTo(visitor, { scope, workspace_id: acme.id })).toMatchObject({
      error: 'access_denied',
      error_description: expect.stringContaining('not a member'),
    });
    expect(
      claimOf(await party.signIn(visitor, user, { scope: 'openid', workspace_id: globex.id })),
    ).toBeUndefined();
  });

  test('asks a user who has several, once, also when consent follows', async () => {
    const { flow, page } = await chooser(user, { prompt: 'login consent' });
    expect(await party.answerTo(visitor, { scope, prompt: 'none' })).toMatchObject({
      error: 'interaction_required',
    });
    const consent = await visitor.submit(page, { workspace_id: globex.id });
    expect(consent.body).toContain('See your workspace');
    expect(claimOf(await flow.finish(await visitor.submit(consent, { intent: 'allow' })))).toEqual(
      claimFor(globex, 'viewer'),
    );
    const forged = await visitor.submit(page, {
      workspace_id: (await TestWorkspace.create(app)).id,
    });
    expect(forged.leadsTo).toBeUndefined();
    expect(forged.body).toContain('You no longer have access to the workspace that you chose.');
  });

  test('does not ask a user who has one that is active, or none', async () => {
    await globex.setStatus('suspended');
    expect(claimOf(await party.signIn(visitor, user, { scope }))).toEqual(claimFor(acme, 'editor'));
    await ok(acme.remove(user));
    expect(claimOf(await party.signIn(visitor, user, { scope }))).toBeUndefined();
  });

  test('offers their invitation to someone who has none, and joins them only if they say so', async () => {
    const invitations = new Invitations(doorwell);
    const { id, email } = await invitations.send(app.backend, {
      workspace_id: acme.id,
      roles: [{ role_id: app.roles.viewer.id }],
    });
    const invitee = await invitations.mailbox.verifiedUser(app, { email });
    const without = await chooser(invitee);
    expect(
      claimOf(await without.flow.finish(await visitor.submit(without.page, { workspace_id: '-' }))),
    ).toBeUndefined();
    const { flow, page } = await chooser(invitee);
    expect(claimOf(await flow.finish(await visitor.submit(page, { invitation_id: id })))).toEqual(
      claimFor(acme, 'viewer'),
    );
  });

  test("is chosen on a device's page too", async () => {
    const tv = await TestParty.create(app, {
      ...CLIENT,
      client_type: 'public',
      allowed_grant_types: [DEVICE_GRANT],
    });
    const { verification_uri_complete, device_code } = await openid.initiateDeviceAuthorization(
      tv.config,
      { scope },
    );
    const approval = await visitor.signIn(await visitor.open(verification_uri_complete), user);
    await visitor.submit(approval, { intent: 'allow', workspace_id: globex.id });
    expect(claimOf(await ok(tv.token({ grant_type: DEVICE_GRANT, device_code })))).toEqual(
      claimFor(globex, 'viewer'),
    );
  });

  test('keeps its meaning where it is a custom scope', async () => {
    await app.configure({ custom_scopes: ['workspace'] });
    const tokens = await party.signIn(visitor, user, { scope, workspace_id: acme.id });
    expect([tokens.scope, claimOf(tokens)]).toEqual([scope, undefined]);
  });
});
