import { decodeJwt, decodeProtectedHeader } from 'jose';
import * as openid from 'openid-client';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { CALLBACK, TestParty } from '../support/relying-party.js';
import { formsOn, isConsentPage, isSignInPage } from '../support/visitor.js';

const doorwell = useDoorwell();
let app, party, user, visitor;

beforeAll(async () => {
  app = await doorwell.newApp();
  party = await TestParty.create(app);
  user = await app.register();
  visitor = party.newVisitor();
  await party.signIn(visitor, user);
});

const flowOf = ({ url }) =>
  doorwell.sql('SELECT request FROM sign_in_flows WHERE id = $1', [url.searchParams.get('flow')]);

/** A visitor who signed in ten minutes ago. */
async function longSignedIn() {
  const returning = party.newVisitor();
  const { sid } = (await party.signIn(returning, user)).claims();
  await doorwell.sql(
    `UPDATE sessions SET authenticated_at = now() - interval '10 minutes' WHERE id = $1`,
    [sid],
    [`session:${sid}`],
  );
  return { returning, tokens: await party.signIn(returning, user, { prompt: 'none' }) };
}

describe('the code flow', () => {
  test('leads through sign-in and consent to an ID token that openid-client accepts', async () => {
    const [newcomer, browser] = [await app.register(), party.newVisitor()];
    const flow = await party.begin({ login_hint: newcomer.email });
    const signIn = await browser.open(flow.url);
    expect(signIn.body).toContain(newcomer.email);
    const consent = await browser.signIn(signIn, newcomer);
    expect(consent.title).toBe('Allow Notes to use your account?');
    const back = await browser.submit(consent, { intent: 'allow' });

    expect(back.status).toBe(303);
    expect([...back.leadsTo.searchParams.keys()]).toEqual(['code', 'state', 'iss']);
    expect(Buffer.from(back.leadsTo.searchParams.get('code'), 'base64url')).toHaveLength(32);
    const tokens = await flow.finish(back);
    expect(decodeProtectedHeader(tokens.id_token)).toMatchObject({
      alg: 'RS256',
      kid: expect.any(String),
    });
    const seconds = expect.closeTo(Date.now() / 1000, -2);
    expect(tokens.claims()).toEqual({
      iss: app.issuer,
      sub: newcomer.id,
      aud: party.client_id,
      iat: seconds,
      exp: tokens.claims().iat + 3600,
      auth_time: seconds,
      updated_at: Math.floor(Date.parse(newcomer.updated_at) / 1000),
      sid: expect.any(String),
      amr: ['pwd'],
      nonce: flow.parameters.nonce,
      name: 'Ada',
      email: newcomer.email,
      email_verified: false,
    });
  });

  test.each([
    ['no nonce', { nonce: undefined }],
    ['no state', { state: undefined }],
    [
      'no PKCE, from a confidential client',
      { code_challenge: undefined, code_challenge_method: undefined },
    ],
    ['scopes in another order', { scope: 'email  profile openid' }],
    ['display=page', { display: 'page' }],
    ['display=popup', { display: 'popup' }],
    ['unknown locales', { ui_locales: 'se', claims_locales: 'se' }],
    ['an unknown parameter', { extra: 'foobar' }],
    ['acr_values', { acr_values: '1 2' }],
    ['a claims parameter', { claims: '{"userinfo":{"name":{"essential":true}}}' }],
    ['a state of odd characters', { state: `a b+c&d=%25#"<é>` }],
  ])('works with %s', async (_, parameters) => {
    expect((await party.signIn(visitor, user, parameters)).claims().sub).toBe(user.id);
  });

  test.each([['GET'], ['POST']])(
    'starts by %s at every address of the endpoint',
    async (method) => {
      const issuer = new URL(app.issuer).pathname;
      for (const path of [
        `${issuer}/auth/authorize`,
        `${issuer}/auth`,
        '/oidc/authorize',
        '/api/oidc/authorize',
      ]) {
        const flow = await party.begin();
        const reply = await (method === 'GET'
          ? visitor.client.get(path + flow.url.search)
          : visitor.client.post(path, flow.url.searchParams));
        const next = new URL(reply.headers.get('location'), doorwell.url);
        // Only a GET under the issuer's path is sure to carry the cookie.
        const isDirect = method === 'GET' && path.startsWith(issuer);
        expect(next.pathname).toBe(isDirect ? '/callback' : `${issuer}/auth/resume`);
        expect((await flow.finish(isDirect ? next : await visitor.open(next))).claims().sub).toBe(
          user.id,
        );
      }
    },
  );

  test('signs on to a second client with no page, under the same sid', async () => {
    const second = await TestParty.create(app, { skip_consent: true });
    const flow = await second.begin();
    const tokens = await flow.finish(await visitor.open(flow.url));
    expect(tokens.claims().sid).toBe((await party.signIn(visitor, user)).claims().sid);
  });

  test('takes each of two sign-in tabs to its own client, and keeps both grants', async () => {
    const [browser, other] = [
      party.newVisitor(),
      await TestParty.create(app, { skip_consent: true }),
    ];
    const flows = [await party.begin(), await other.begin()];
    const tabs = [await browser.open(flows[0].url), await browser.open(flows[1].url)];
    const second = await flows[1].finish(await browser.signIn(tabs[1], user));
    const first = await flows[0].finish(await browser.signIn(tabs[0], user));
    await ok(other.refresh(second));
    await ok(party.refresh(first));
  });

  test('runs again when a finished sign-in form is posted a second time', async () => {
    const [browser, flow] = [party.newVisitor(), await party.begin()];
    const form = await browser.open(flow.url);
    await flow.finish(await browser.signIn(form, user));
    expect((await flow.finish(await browser.signIn(form, user))).claims().sub).toBe(user.id);
  });

  test('answers by form_post, errors too, with a policy that lets the form go', async () => {
    const flow = await party.begin({ response_mode: 'form_post' });
    const page = await visitor.open(flow.url);
    const [{ action, fields }] = formsOn(page.body);
    expect(page.headers.get('content-security-policy')).toMatch(
      /form-action [^;]*https:\/\/app\.example\.com/,
    );
    await flow.finish(new Request(action, { method: 'POST', body: new URLSearchParams(fields) }));

    const refused = await visitor.open(
      (await party.begin({ response_mode: 'form_post', scope: 'x' })).url,
    );
    expect(formsOn(refused.body)).toMatchObject([
      { action: CALLBACK, fields: { error: 'invalid_scope' } },
    ]);
  });

  test("shows the client's branding in the language of ui_locales, with its name as text", async () => {
    const branded = await TestParty.create(app, { name: '<b>Notes</b>' });
    await ok(app.backend.put(`oidc/clients/${branded.id}/branding`, { brand_color: '#0a7d55' }));
    const { url } = await branded.begin({ ui_locales: 'fr de' });
    for (const { body, headers } of [
      await branded.newVisitor().open(url),
      await visitor.open(url),
    ]) {
      expect(body).toMatch(/<html lang="de">.*&lt;b>Notes.*#0a7d55/s);
      expect(body).not.toContain('<b>');
      expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
      expect(headers.get('x-frame-options')).toBe('DENY');
    }
  });
});

describe('prompt, max_age and id_token_hint', () => {
  test('prompt=none fails without a session or without consent', async () => {
    expect(await party.answerTo(party.newVisitor(), { prompt: 'none' })).toMatchObject({
      error: 'login_required',
    });
    expect(await party.answerTo(visitor, { prompt: 'none', scope: 'openid phone' })).toMatchObject({
      error: 'consent_required',
    });
  });

  test('prompt=none, a hint and a generous max_age all keep the sign-in', async () => {
    const { returning, tokens } = await longSignedIn();
    const { sub, auth_time } = tokens.claims();
    for (const more of [{}, { id_token_hint: tokens.id_token }, { max_age: '10000' }]) {
      const again = await party.signIn(returning, undefined, { prompt: 'none', ...more });
      expect(again.claims()).toMatchObject({ sub, auth_time });
    }
  });

  test.each([
    [{ prompt: 'login' }],
    [{ prompt: 'select_account' }],
    [{ max_age: '1' }],
    [{ max_age: '0' }],
  ])('%j asks again, and going round the page does not help', async (parameters) => {
    const { returning, tokens } = await longSignedIn();
    const flow = await party.begin(parameters);
    const page = await returning.open(flow.url);
    const [{ request }] = await flowOf(page);
    expect(isSignInPage(await returning.open(request.returnTo))).toBe(true);
    const fresh = await flow.finish(await returning.signIn(page, user));
    expect(fresh.claims().auth_time).toBeGreaterThan(tokens.claims().auth_time + 500);
    expect(decodeJwt((await ok(party.refresh(tokens))).id_token).auth_time).toBe(
      tokens.claims().auth_time,
    );
  });

  test('prompt=create opens the sign-up screen, even for someone who is signed in', async () => {
    const [flow] = await flowOf(await visitor.open((await party.begin({ prompt: 'create' })).url));
    expect(flow.request.screen).toBe('sign-up');
  });

  test("a hint of another user is never answered with this one's code", async () => {
    const { id_token: id_token_hint } = await party.signIn(
      party.newVisitor(),
      await app.register(),
    );
    expect(await party.answerTo(visitor, { prompt: 'none', id_token_hint })).toMatchObject({
      error: 'login_required',
    });
    const { leadsTo } = await party
      .newVisitor()
      .goThrough((await party.begin({ id_token_hint })).url, user);
    expect(leadsTo.searchParams.get('error_description')).toContain('not the one in id_token_hint');
  });
});

describe('a bad request', () => {
  test.each([
    [{ response_type: '' }, 'invalid_request', 'response_type is required'],
    [{ response_type: 'token' }, 'unsupported_response_type', ''],
    [{ response_type: 'code id_token' }, 'unsupported_response_type', ''],
    [{ response_mode: 'web_message' }, 'invalid_request', 'response_mode'],
    [{ scope: 'openid admin' }, 'invalid_scope', 'admin'],
    [{ resource: 'https://api.example.com' }, 'invalid_target', 'https://api.example.com'],
    [{ request: 'eyJhbGciOiJub25lIn0.e30.' }, 'request_not_supported', ''],
    [{ request_uri: 'https://app.example.com/request.jwt' }, 'request_uri_not_supported', ''],
    [{ code_challenge_method: 'plain' }, 'invalid_request', 'S256'],
    [{ code_challenge_method: undefined }, 'invalid_request', 'S256'],
    [{ code_challenge: 'short' }, 'invalid_request', 'SHA-256'],
    [{ code_challenge: undefined }, 'invalid_request', 'code_challenge is required'],
    [{ prompt: 'none login' }, 'invalid_request', 'stand alone'],
    [{ prompt: 'please' }, 'invalid_request', 'prompt must be'],
    [{ max_age: '-1' }, 'invalid_request', 'max_age'],
    [{ id_token_hint: 'nonsense' }, 'invalid_request', 'id_token_hint'],
    [{ nonce: 'n'.repeat(9000) }, 'invalid_request', '8 KB'],
  ])(
    'case %# goes back to the client with its error, state and iss',
    async (parameters, error, words) => {
      expect(await party.answerTo(visitor, { ...parameters, state: 's' })).toEqual({
        error,
        error_description: expect.stringContaining(words),
        state: 's',
        iss: app.issuer,
      });
    },
  );

  test('with a repeated parameter is refused', async () => {
    const { leadsTo } = await visitor.open(`${(await party.begin()).url}&scope=email`);
    expect(leadsTo.searchParams.get('error_description')).toBe('scope must be sent once, as text.');
  });

  test('without PKCE is refused from a public client, and from one that requires it', async () => {
    for (const fields of [{ client_type: 'public' }, { require_pkce: true }]) {
      const strict = await TestParty.create(app, fields);
      const answer = await strict.answerTo(visitor, {
        code_challenge: undefined,
        code_challenge_method: undefined,
      });
      expect(answer.error_description).toBe('code_challenge is required.');
    }
  });

  test('from a client without the code grant is refused', async () => {
    const machine = await TestParty.create(app, { allowed_grant_types: ['client_credentials'] });
    expect(await machine.answerTo(visitor, {})).toMatchObject({ error: 'unauthorized_client' });
  });

  test.each([
    'https://evil.example/callback',
    `${CALLBACK}/`,
    `${CALLBACK}?next=1`,
    `${CALLBACK}#x`,
    `${CALLBACK}/../callback`,
    'https://app.example.com:443/callback',
    'https://APP.example.com/callback',
    'http://app.example.com/callback',
  ])('is never redirected to %s', async (redirect_uri) => {
    const { url } = await party.begin({ redirect_uri, prompt: 'none', request: 'x' });
    expect(await visitor.open(url)).toBeErrorPage(400, 'redirect_uri is not registered');
  });

  test('from an unknown or inactive client ends on our page', async () => {
    const inactive = await TestParty.create(app);
    await ok(app.backend.put(`oidc/clients/${inactive.id}`, { is_active: false }));
    for (const client_id of ['nobody', inactive.client_id])
      expect(await visitor.open((await party.begin({ client_id })).url)).toBeErrorPage(
        400,
        'invalid_client',
      );
  });

  test('with an altered continuation ends on our page', async () => {
    const reply = await visitor.client.get(`/oidc/authorize${(await party.begin()).url.search}`);
    const altered = reply.headers.get('location').replace('v1.', 'v1.AAAA');
    expect(await visitor.open(altered)).toBeErrorPage(400, 'This link is damaged');
  });

  test('gets no CORS at the authorization endpoint', async () => {
    const page = visitor.client.with({ origin: 'https://app.example.com' });
    const { href } = (await party.begin()).url;
    for (const reply of [await page.get(href), await page.send('OPTIONS', href)])
      expect(reply.headers.has('access-control-allow-origin')).toBe(false);
  });
});

describe('redirect URIs', () => {
  test('keep their own query, for errors too', async () => {
    const redirect_uri = `${CALLBACK}?tenant=a%20b&x`;
    const queried = await TestParty.create(app, {
      redirect_uris: [redirect_uri],
      skip_consent: true,
    });
    for (const [scope, first] of [
      ['openid', 'code'],
      ['x', 'error'],
    ]) {
      const { leadsTo } = await visitor.open((await queried.begin({ redirect_uri, scope })).url);
      expect(leadsTo.href.startsWith(`${redirect_uri}&${first}=`)).toBe(true);
    }
  });

  test('on loopback may differ in their port, and in nothing else', async () => {
    const redirect_uris = [
      CALLBACK,
      'http://127.0.0.1/cb',
      'http://[::1]:80/cb',
      'http://localhost:3/cb',
      'com.example.app:/cb',
    ];
    const native = await TestParty.create(app, { client_type: 'public', redirect_uris });
    for (const redirect_uri of [
      'http://127.0.0.1:9/cb',
      'http://[::1]:9/cb',
      'http://localhost/cb',
      'com.example.app:/cb',
    ])
      await ok(native.token(await native.code(visitor, user, { redirect_uri })));
    for (const redirect_uri of [
      'http://127.0.0.1:9/other',
      'http://127.0.0.1:9@evil.example/cb',
      'http://localhost.evil.example/cb',
      'http://127.0.0.1:99999/cb',
      'https://app.example.com:9/callback',
    ])
      expect(await visitor.open((await native.begin({ redirect_uri })).url)).toBeErrorPage(
        400,
        'not registered',
      );
  });
});

describe('consent', () => {
  const asks = async (client, more?) =>
    isConsentPage(await visitor.open((await client.begin(more)).url));

  test('is remembered, added to, and asked again on prompt=consent', async () => {
    const client = await TestParty.create(app);
    await client.signIn(visitor, user, { scope: 'openid email' });
    expect(await asks(client, { scope: 'openid' })).toBe(false);
    expect(await asks(client, { scope: 'openid phone' })).toBe(true);
    await client.signIn(visitor, user, { scope: 'openid phone' });
    expect(await asks(client, { scope: 'email phone' })).toBe(false);
    expect(await asks(client, { scope: 'openid', prompt: 'consent' })).toBe(true);
    const events = await doorwell.sql(
      `SELECT metadata FROM audit_entries WHERE type = 'consent.granted' AND metadata ->> 'client_id' = $1`,
      [client.client_id],
    );
    expect(events).toHaveLength(2);
    expect(events).toContainEqual({
      metadata: { user_id: user.id, client_id: client.client_id, scopes: ['openid', 'email'] },
    });
  });

  test('can be denied, and cannot be given by another site', async () => {
    const client = await TestParty.create(app);
    const page = await visitor.open((await client.begin()).url);
    const denied = await visitor.submit(page, { intent: 'deny' });
    expect(denied.leadsTo.searchParams.get('error')).toBe('access_denied');
    expect(await visitor.submit(page, { intent: 'allow', csrf: 'guess' })).toBeErrorPage(
      403,
      'CSRF_TOKEN_MISMATCH',
    );
    expect(await asks(client)).toBe(true);
  });

  test('shown to one account does not count for the one that replaced it', async () => {
    const [client, browser, other] = [
      await TestParty.create(app),
      party.newVisitor(),
      await app.register(),
    ];
    const page = await browser.signIn(await browser.open((await client.begin()).url), user);
    const switchUrl = /href="([^"]*\/auth\/resume[^"]*)"/.exec(page.body)[1];
    await browser.signIn(await browser.open(switchUrl), other);
    const again = await browser.submit(page, { intent: 'allow' });
    expect(isConsentPage(again)).toBe(true);
    expect(again.body).toContain(other.email);
  });
});

describe('who gets in', () => {
  test('required_permission is checked at authorization, exchange and refresh', async () => {
    const guarded = await TestParty.create(app, { required_permission: 'wiki:enter' });
    expect(await guarded.answerTo(visitor, {})).toMatchObject({ error: 'access_denied' });
    const role = await app.grant(user.id, ['wiki:*']);
    const [tokens, code] = [await guarded.signIn(visitor, user), await guarded.code(visitor, user)];
    await ok(app.backend.delete(`users/${user.id}/roles/${role.id}`));
    for (const reply of [await guarded.refresh(tokens), await guarded.token(code)]) {
      expect(reply).toBeOAuthError(400, 'invalid_grant');
      expect(doorwell.logOf(reply).reason).toBe('lacks the permission');
    }
  });

  test('a session made by a method that the client does not allow signs in again', async () => {
    const narrow = await TestParty.create(app, { skip_consent: true });
    const tokens = await narrow.signIn(visitor, user);
    await ok(app.backend.put(`oidc/clients/${narrow.id}`, { login_methods: ['passkey'] }));
    const page = await visitor.open((await narrow.begin()).url);
    expect(isSignInPage(page)).toBe(true);
    expect(page.body).not.toContain('name="password"');
    expect(doorwell.logOf(await narrow.refresh(tokens)).reason).toBe('no longer admitted');
  });
});

describe('pushed requests', () => {
  const push = (more?) => party.begin(more, openid.buildAuthorizationUrlWithPAR);

  test('survive a sign-in, and ignore what comes beside them', async () => {
    const flow = await push({ scope: 'openid' });
    expect([...flow.url.searchParams.keys()].sort()).toEqual(['client_id', 'request_uri']);
    const back = await party
      .newVisitor()
      .goThrough(`${flow.url}&scope=openid+email&state=other`, user);
    expect((await flow.finish(back)).scope).toBe('openid');
  });

  test('work once, however many race', async () => {
    const { url } = await push();
    const { tally, replies } = await race(10, () => visitor.open(url));
    expect(tally).toEqual({ 303: 1, 400: 9 });
    expect(replies.find(({ status }) => status === 400)).toBeErrorPage(400, 'invalid_request_uri');
  });

  test('are for their own client, and expire', async () => {
    const [{ url }, other] = [await push(), await TestParty.create(app)];
    expect(await visitor.open(url.href.replace(party.client_id, other.client_id))).toBeErrorPage(
      400,
      'invalid_request_uri',
    );
    await doorwell.sql(
      `UPDATE pushed_requests SET expires_at = expires_at - interval '61 seconds'`,
    );
    expect(await visitor.open(url)).toBeErrorPage(400, 'invalid_request_uri');
  });

  test('are judged when they are pushed', async () => {
    const pushed = (more) =>
      party.post('auth/par', { response_type: 'code', redirect_uri: CALLBACK, ...more });
    expect(await pushed({ client_secret: 'wrong' })).toBeOAuthError(401, 'invalid_client');
    expect(await pushed({ redirect_uri: 'https://evil.example/' })).toBeOAuthError(
      400,
      'invalid_request',
      'redirect_uri',
    );
    expect(await pushed({ scope: 'admin' })).toBeOAuthError(400, 'invalid_scope');
    expect(await pushed({ request_uri: 'urn:x' })).toBeOAuthError(
      400,
      'invalid_request',
      'request_uri',
    );
  });
});

describe("/api/oidc/authorize with a user's access token", () => {
  const authorize = async (client, token, more?) => {
    const { url, verifier } = await client.begin({ state: 's', ...more });
    return {
      verifier,
      ...(await app.public.bearer(token).get(`/api/oidc/authorize${url.search}`)),
    };
  };

  test('gives a code whose grant is of that session and ends with it, offline or not', async () => {
    const member = await app.newUser();
    const { body, verifier } = await authorize(party, member.access_token, {
      scope: 'openid offline_access',
    });
    expect(body).toEqual({ code: expect.any(String), state: 's', redirect_uri: CALLBACK });
    const tokens = await ok(
      party.token({ grant_type: 'authorization_code', ...body, code_verifier: verifier }),
    );
    const { sid, amr } = decodeJwt(member.access_token);
    expect(decodeJwt(tokens.id_token)).toMatchObject({ sub: member.id, sid, amr });

    await ok(app.public.post('users/logout', { refresh_token: member.refresh_token }));
    expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
    expect(await party.userinfo(tokens)).toBeOAuthError(401, 'invalid_token');
  });

  test('takes no other token, skips no rule, and works at no other path', async () => {
    const sibling = await doorwell.newApp({ organization_id: app.organizationId });
    const [own, foreign] = [await ok(app.login(user)), await ok(sibling.login(user))];
    const { access_token, id_token } = await party.signIn(visitor, user);
    for (const token of [foreign.access_token, access_token, id_token, app.key])
      expect(await authorize(party, token)).toBeOAuthError(401, 'invalid_token');
    const offered = await TestParty.offer(doorwell, app, await doorwell.newApp());
    expect(await authorize(offered, own.access_token)).toBeOAuthError(401, 'invalid_token');

    expect(await authorize(party, own.access_token, { prompt: 'login' })).toBeOAuthError(
      400,
      'login_required',
    );
    expect(
      await authorize(party, own.access_token, { redirect_uri: 'https://evil.example/' }),
    ).toBeOAuthError(400, 'invalid_request');
    const guarded = await TestParty.create(app, { required_permission: 'vault:open' });
    expect(await authorize(guarded, own.access_token)).toBeOAuthError(400, 'access_denied');

    const elsewhere = await app.public.bearer(own.access_token).get((await party.begin()).url.href);
    expect(elsewhere.headers.get('location')).toContain('/auth/sign-in');
  });
});
