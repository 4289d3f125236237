import { jest } from '@jest/globals';
import { decodeJwt } from 'jose';
import { RefreshTokensService } from '../../src/authentication/sessions/index.js';
import { organizationTag } from '../../src/core/tenancy/index.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { TestParty } from '../support/relying-party.js';
import { formsOn, isSignInPage } from '../support/visitor.js';

const MACHINE = { grant_type: 'client_credentials' };

const doorwell = useDoorwell({ RATE_LIMITS: 'on' });
let app, party, user, visitor;

beforeEach(async () => {
  app = await doorwell.newApp();
  [party, user] = [await TestParty.create(app), await app.register()];
  visitor = party.newVisitor();
});

describe('discovery', () => {
  test('is the same at each address, open to all, and names only endpoints that answer', async () => {
    const { pathname } = new URL(app.issuer);
    const metadata = party.config.serverMetadata();
    for (const path of [
      `${pathname}/.well-known/openid-configuration`,
      `/.well-known/oauth-authorization-server${pathname}`,
      `/api/.well-known/openid-configuration?application_id=${app.id}`,
    ]) {
      const { body, headers } = await app.public
        .with({ 'x-forwarded-host': 'evil.example' })
        .get(path);
      expect([body, headers.get('access-control-allow-origin')]).toEqual([metadata, '*']);
    }
    expect(metadata).toMatchObject({
      issuer: doorwell.url + pathname,
      response_types_supported: ['code'],
      subject_types_supported: ['public'],
      id_token_signing_alg_values_supported: ['RS256'],
      code_challenge_methods_supported: ['S256'],
      scopes_supported: [
        'openid',
        'profile',
        'email',
        'offline_access',
        'roles',
        'groups',
        'workspace',
        'phone',
      ],
      claims_supported: expect.arrayContaining(
        Object.keys((await party.signIn(visitor, user)).claims()),
      ),
      authorization_response_iss_parameter_supported: true,
      backchannel_logout_supported: true,
      backchannel_logout_session_supported: true,
      request_uri_parameter_supported: false,
    });
    const endpoints = Object.keys(metadata).filter((name) => name.endsWith('_endpoint'));
    expect(endpoints).toHaveLength(8);
    for (const name of endpoints)
      expect([303, 400, 401]).toContain((await app.public.post(metadata[name])).status);
  });

  test("under /api is the default organization's, or an application's", async () => {
    const get = (path) => ok(app.public.get(path));
    expect((await get('/api/.well-known/openid-configuration')).issuer).toBe(
      `${doorwell.url}/default`,
    );
    expect(await get('/api/.well-known/jwks.json')).toEqual(
      await get('/default/.well-known/jwks.json'),
    );
    expect(await get(`/api/.well-known/jwks.json?application_id=${app.id}`)).toEqual(
      await get(`${app.issuer}/.well-known/jwks.json`),
    );
    expect(await app.public.get('/api/.well-known/jwks.json?application_id=x')).toBeOAuthError(
      404,
      'invalid_request',
      'no such application',
    );
    expect(await app.public.get('/nobody/.well-known/openid-configuration')).toBeOAuthError(
      404,
      'invalid_request',
      'no such organization',
    );
  });
});

describe("one organization's", () => {
  test('client, code, tokens, cookie and waiting request are useless at another', async () => {
    const customer = await doorwell.newApp();
    const there = await TestParty.offer(doorwell, app, customer, { skip_consent: true });
    const consent = await visitor.signIn(await visitor.open((await party.begin()).url), user);
    const [tokens, code] = [await party.signIn(visitor, user), await party.code(visitor, user)];

    const lost = new TestParty(app.public, customer.issuer, party);
    for (const form of [MACHINE, code])
      expect(await lost.token(form)).toBeOAuthError(401, 'invalid_client');
    expect(
      await visitor.open(`${customer.issuer}/auth/authorize${(await party.begin()).url.search}`),
    ).toBeErrorPage(400, 'invalid_client');
    for (const reply of [await there.token(code), await there.refresh(tokens)])
      expect(reply).toBeOAuthError(400, 'invalid_grant');
    for (const bearer of [tokens, await ok(app.login(user))])
      expect(await there.userinfo(bearer)).toBeOAuthError(401, 'invalid_token');
    expect(
      await visitor.open(`${customer.issuer}/auth/end_session?id_token_hint=${tokens.id_token}`),
    ).toBeErrorPage(200, 'not an ID token');

    // This visitor sends its cookies to every path, as a thief would.
    expect(isSignInPage(await visitor.open((await there.begin()).url))).toBe(true);
    const answer = { ...formsOn(consent.body)[0].fields, intent: 'allow' };
    expect(await visitor.open(`${customer.issuer}/auth/consent`, answer)).toBeErrorPage(
      400,
      'damaged',
    );
    await ok(party.token(code));
  });

  test("users sign in to another's application, with the roles of their own scope", async () => {
    const customer = await doorwell.newApp();
    const offered = await TestParty.offer(doorwell, app, customer, {
      required_permission: 'crm:use',
    });
    const member = await customer.register();
    const role = await app.newRole(['crm:use']);
    const scope = `org:${customer.organizationId}`;
    await doorwell.sql(
      'INSERT INTO role_assignments (application_id, subject, role_id, scope) VALUES ($1, $2, $3, $4)',
      [app.id, member.id, role.id, scope],
    );
    const tokens = await offered.signIn(visitor, member, { scope: 'openid roles' });
    expect(decodeJwt(tokens.access_token)).toMatchObject({
      iss: customer.issuer,
      aud: app.id,
      groups: [role.name],
    });
    expect(await app.backend.get(`oidc/clients/${offered.id}`)).toBeRefused(
      404,
      'OIDC_CLIENT_NOT_FOUND',
    );
  });

  test.each([
    ['suspended', 403],
    ['archived', 410],
  ])('endpoints, aliases too, are closed while it is %s', async (status, expected) => {
    const [tokens, { url }] = [await party.signIn(visitor, user), await party.begin()];
    await doorwell.sql(
      'UPDATE organizations SET status = $2 WHERE id = $1',
      [app.organizationId, status],
      [organizationTag(app.organizationId)],
    );
    for (const reply of [
      await party.refresh(tokens),
      await party.post('/oidc/token', MACHINE),
      await party.http.bearer(tokens.access_token).get('/oidc/userinfo'),
      await party.http.get('.well-known/openid-configuration'),
    ])
      expect(reply).toBeOAuthError(expected, 'access_denied', status);
    for (const address of [url, `/oidc/authorize${url.search}`])
      expect(await visitor.open(address)).toBeErrorPage(expected, status);
  });
});

test("CORS follows the client's redirect URIs, and never allows credentials", async () => {
  await TestParty.create(app, {
    redirect_uris: ['https://other.example.com/cb', 'com.example.app:/cb'],
  });
  const { access_token } = await party.signIn(visitor, user);
  const allowed = async (pending) => {
    const { headers } = await pending;
    expect(headers.has('access-control-allow-credentials')).toBe(false);
    return headers.get('access-control-allow-origin');
  };
  for (const [origin, inPreflight, inReply] of [
    ['https://app.example.com', true, true],
    ['https://other.example.com', true, false],
    ['https://evil.example', false, false],
    ['null', false, false],
  ]) {
    const page = party.http.with({ origin });
    for (const path of [
      'auth/token',
      'token',
      'auth/userinfo',
      'auth/revoke',
      '/api/oidc/token',
      '/oidc/userinfo',
    ])
      expect(await allowed(page.send('OPTIONS', path))).toBe(inPreflight ? origin : null);
    for (const reply of [
      party.post('auth/token', { grant_type: 'refresh_token', refresh_token: 'spent' }, { origin }),
      party.post('auth/revoke', { token: 'x' }, { origin }),
      page.bearer(access_token).get('auth/userinfo'),
    ])
      expect(await allowed(reply)).toBe(inReply ? origin : null);
    expect(await allowed(party.post('auth/introspect', { token: 'x' }, { origin }))).toBeNull();
    expect(await allowed(page.send('OPTIONS', '.well-known/jwks.json'))).toBe('*');
  }
});

test('failed client authentications are limited, and good ones are not', async () => {
  const { tally, replies } = await race(65, () =>
    party.token({ ...MACHINE, client_secret: 'guess' }),
  );
  expect(tally).toEqual({ invalid_client: 60, temporarily_unavailable: 5 });
  expect(
    Number(replies.find(({ status }) => status === 429).headers.get('retry-after')),
  ).toBeGreaterThan(0);
  const good = await party.token(MACHINE);
  expect([good.status, good.headers.has('x-ratelimit-limit')]).toEqual([200, false]);
});

test('a lost database connection is a 503, and never invalid_grant', async () => {
  const tokens = await party.signIn(visitor, user);
  const lost = Object.assign(new Error('read ECONNRESET'), { code: 'ECONNRESET' });
  jest.spyOn(doorwell.get(RefreshTokensService), 'inspect').mockRejectedValueOnce(lost);
  const logged = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  const reply = await party.refresh(tokens).finally(() => logged.mockRestore());
  expect(reply).toBeOAuthError(503, 'temporarily_unavailable');
  await ok(party.refresh(tokens));
});
