import { ssoClientTag } from '../../src/sso/launcher/clients/sso-client.entity.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { enrollEmail, enrollTotp, totpCode } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';
import { isSignInPage, Visitor } from '../support/visitor.js';
import { auditOf, launch, newSsoClient, payloadOf, signedInVisitor, verify } from './support.js';

const doorwell = useDoorwell();
const mailbox = new Mailbox(doorwell);
let app, user, client;

beforeAll(async () => {
  app = await doorwell.newApp();
  user = await mailbox.verifiedUser(app);
});
beforeEach(async () => (client = await newSsoClient(app)));

const credentials = ({ email, password }, more = {}) => ({
  email,
  password,
  client_id: client.client_id,
  ...more,
});
const logIn = (who, more?) => doorwell.anonymous.post('/api/v1/sso/login', credentials(who, more));
const logOut = (token) => doorwell.anonymous.bearer(token).post('/api/v1/sso/logout');
const authenticate = (body) => doorwell.anonymous.post('/api/v1/sso/authenticate', body);
const BAD_TOKEN = [401, 'AUTH_TOKEN_INVALID'];
const BAD_CLIENT = [401, 'SSO_INVALID_CLIENT'];

describe('GET /login', () => {
  const address = (more = {}) =>
    `/api/v1/sso/login?${new URLSearchParams({ client_id: client.client_id, ...more })}`;

  test('leads through the hosted sign-in to the app', async () => {
    const visitor = new Visitor(doorwell.url);
    const page = await visitor.open(address({ redirect_uri: client.redirect_url }));
    expect(isSignInPage(page)).toBe(true);
    const { leadsTo } = await visitor.signIn(page, user);
    expect(payloadOf(leadsTo.searchParams.get('token'), client.client_secret).user_id).toBe(
      user.id,
    );
  });

  test('refuses an unknown client, and any other address', async () => {
    const get = (more) => doorwell.anonymous.get(address(more));
    expect(await get({ client_id: 'unknown' })).toBeRefused(...BAD_CLIENT);
    const reply = await get({ redirect_uri: `${client.redirect_url}/other` });
    expect(reply).toBeRefused(400, 'VALIDATION_INVALID_FORMAT');
    expect(reply.body.message).toBe("redirect_uri must equal the client's redirect_url");
  });
});

describe('POST /login', () => {
  test('gives a token that verifies until it is logged out, which ends its session', async () => {
    const member = await mailbox.verifiedUser(app);
    const role = await app.grant(member.id, ['wiki:read']);
    const { token, ...rest } = await ok(logIn(member, { client_secret: client.client_secret }));
    expect(rest).toEqual({
      user: { id: member.id, name: 'Ada', email: member.email, avatar: null, roles: [role.name] },
    });
    expect((await ok(verify(doorwell, token, client))).user.id).toBe(member.id);
    expect(await doorwell.dump()).not.toContain(token);
    const sessions = () =>
      doorwell.sql(
        `SELECT FROM sessions WHERE user_id = $1 AND revoked_at IS NULL AND expires_at <= now() + interval '61 minutes'`,
        [member.id],
      );
    expect(await sessions()).toHaveLength(1);

    await race(4, () => logOut(token));
    expect(await auditOf(doorwell, client, 'logged_out')).toHaveLength(1);
    expect(await verify(doorwell, token)).toBeRefused(...BAD_TOKEN);
    expect(await logOut(token)).toBeRefused(...BAD_TOKEN);
    expect(await sessions()).toEqual([]);
  });

  test("no launcher token opens another API, and no other API's token verifies", async () => {
    await app.grant(user.id, ['*:*']);
    const tokens = [
      (await ok(logIn(user))).token,
      await launch(await signedInVisitor(app, user), client),
    ];
    for (const token of tokens) {
      const holder = app.public.bearer(token);
      expect(await holder.get(`users/${user.id}/sessions`)).toBeRefused(...BAD_TOKEN);
      expect(await holder.get('/api/admin/sso-clients')).toBeRefused(...BAD_TOKEN);
      expect((await holder.get(`${app.issuer}/auth/userinfo`)).status).toBe(401);
      expect(await app.public.post('users/token/refresh', { refresh_token: token })).toBeRefused(
        401,
        'AUTH_INVALID_REFRESH_TOKEN',
      );
    }
    for (const token of [user.access_token, user.refresh_token, app.key, ''])
      expect(await verify(doorwell, token)).toBeRefused(...BAD_TOKEN);
  });

  test('refuses a bad client, bad credentials and a user who may not come in', async () => {
    expect(await logIn(user, { client_id: 'unknown' })).toBeRefused(...BAD_CLIENT);
    expect(doorwell.logOf(await logIn(user, { client_secret: 'wrong' })).reason).toBe(
      'wrong secret',
    );
    expect(await logIn(user, { password: 'wrong' })).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    const stranger = await mailbox.verifiedUser(await doorwell.newApp());
    expect(await logIn(stranger)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    expect(await logIn(await app.newUser())).toBeRefused(403, 'AUTH_EMAIL_NOT_VERIFIED');

    const change = (fields) => ok(app.admin.put(`sso-clients/${client.id}`, fields));
    await change({ required_permission: 'payroll:read' });
    expect(await logIn(await mailbox.verifiedUser(app))).toBeRefused(
      403,
      'AUTHZ_INSUFFICIENT_PERMISSIONS',
    );
    await change({ is_sso: false });
    expect(await logIn(user)).toBeRefused(403, 'SSO_DISABLED');
    expect(await authenticate(credentials(user))).toBeRefused(403, 'SSO_DISABLED');
    await change({ is_active: false });
    expect(await logIn(user)).toBeRefused(...BAD_CLIENT);
  });

  test("keeps to the organization's lockout and second-factor policy", async () => {
    const own = await doorwell.newApp();
    const [member, guessed] = [await mailbox.verifiedUser(own), await mailbox.verifiedUser(own)];
    client = await newSsoClient(own);
    await race(12, () => logIn(guessed, { password: 'wrong' }));
    expect(await logIn(guessed)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');
    await own.configureOrganization({ two_factor_policy: 'required_any' });
    expect(await logIn(member, { code: '123456' })).toBeRefused(403, 'MFA_REQUIRED');
  });

  test("takes an authenticator's code with the password, once", async () => {
    const member = await mailbox.verifiedUser(app);
    const code = await totpCode((await enrollTotp(member)).secret, 1);
    const { tally } = await race(3, () => logIn(member, { code }));
    expect(tally[200]).toBe(1);
    expect(await logIn(member)).toBeRefused(401, 'AUTH_MFA_CODE_REQUIRED');
    expect(await logIn(member, { code })).toBeRefused(401, 'AUTH_INVALID_MFA_CODE');
  });

  test('mails one code, and takes it only with the password', async () => {
    const member = await mailbox.verifiedUser(app);
    await enrollEmail(member, mailbox);
    expect(await logIn(member)).toBeRefused(401, 'AUTH_MFA_CODE_REQUIRED');
    const code = await mailbox.code(member.email);
    expect(await logIn(member, { code, password: 'wrong' })).toBeRefused(
      401,
      'AUTH_INVALID_CREDENTIALS',
    );
    expect(await logIn(member, { code: 'wrong' })).toBeRefused(401, 'AUTH_INVALID_MFA_CODE');
    const { token } = await ok(logIn(member, { code }));
    await ok(verify(doorwell, token));
    await expect(mailbox.code(member.email)).rejects.toThrow('No new');
    expect(await logIn(member, { code })).toBeRefused(401, 'AUTH_INVALID_MFA_CODE');
  });
});

test('POST /authenticate takes a form or JSON, and redirects without setting a cookie', async () => {
  for (const body of [credentials(user), new URLSearchParams(credentials(user, { code: '' }))]) {
    const { status, headers } = await authenticate(body);
    expect([status, headers.getSetCookie()]).toEqual([303, []]);
    const token = new URL(headers.get('location')).searchParams.get('token');
    expect(payloadOf(token, client.client_secret).email).toBe(user.email);
    await ok(verify(doorwell, token, client));
  }
  const refused = await authenticate(new URLSearchParams(credentials(user, { password: 'wrong' })));
  expect(refused).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
});

describe('a new secret', () => {
  let visitor;
  beforeAll(async () => (visitor = await signedInVisitor(app, user)));

  const regenerate = async (grace_days?) =>
    (await ok(app.admin.post(`sso-clients/${client.id}/regenerate-secret`, { grace_days })))
      .client_secret;

  async function expectInUse(secret) {
    const token = await launch(visitor, client);
    expect(payloadOf(token, secret).user_id).toBe(user.id);
    await ok(verify(doorwell, token));
  }

  async function expectDead(client_secret, token) {
    expect(await logIn(user, { client_secret })).toBeRefused(...BAD_CLIENT);
    expect(doorwell.logOf(await verify(doorwell, token)).reason).toBe('secret_replaced');
  }

  test('with no grace takes over at once, even from a grace period', async () => {
    const { token } = await ok(logIn(user));
    const skipped = await regenerate(7);
    await expectInUse(await regenerate());
    for (const secret of [client.client_secret, skipped]) await expectDead(secret, token);
  });

  test('with grace waits until the app presents it', async () => {
    const token = await launch(visitor, client);
    const [skipped, client_secret] = [await regenerate(7), await regenerate(7)];
    await ok(logIn(user, { client_secret: client.client_secret }));
    expect(await logIn(user, { client_secret: skipped })).toBeRefused(...BAD_CLIENT);
    await ok(verify(doorwell, token));
    await expectInUse(client.client_secret);

    const { replies } = await race(3, () => logIn(user, { client_secret }));
    for (const { body } of replies) await ok(verify(doorwell, body.token));
    expect(await auditOf(doorwell, client, 'grace_ended')).toHaveLength(1);
    await expectInUse(client_secret);
    await expectDead(client.client_secret, token);
  });

  test('with grace takes over when the days run out', async () => {
    const secret = await regenerate(2);
    const wait = (interval) =>
      doorwell.sql(
        'UPDATE sso_clients SET grace_ends_at = grace_ends_at - $2::interval WHERE id = $1',
        [client.id, interval],
        [ssoClientTag(client.id)],
      );
    const token = await launch(visitor, client);
    await wait('47 hours');
    await expectInUse(client.client_secret);
    await wait('1 hour');
    await expectInUse(secret);
    await expectDead(client.client_secret, token);
  });
});

test('an address gets 10 sign-ins a minute and 60 failed verifications, but good ones are free', async () => {
  const { token } = await ok(logIn(user));
  await doorwell.restart({ RATE_LIMITS: 'on' });
  const attempt = (n) =>
    n % 2
      ? logIn(user, { client_secret: 'wrong' })
      : authenticate(credentials(user, { client_secret: 'wrong' }));
  expect((await race(14, attempt)).tally).toEqual({
    SSO_INVALID_CLIENT: 10,
    RATE_LIMIT_EXCEEDED: 4,
  });
  expect((await race(64, () => verify(doorwell, 'guess', client))).tally).toEqual({
    AUTH_TOKEN_INVALID: 60,
    RATE_LIMIT_EXCEEDED: 4,
  });
  expect(await auditOf(doorwell, client, 'verification_failed')).toHaveLength(60);
  expect((await verify(doorwell, token)).status).toBe(200);
});
