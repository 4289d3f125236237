import {
  createRemoteJWKSet,
  decodeJwt,
  exportJWK,
  generateKeyPair,
  jwtVerify,
  SignJWT,
} from 'jose';
import * as openid from 'openid-client';
import { Database } from '../../src/platform/index.js';
import { Configuration } from '../../src/tenancy/index.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { ALL_SCOPES, CALLBACK, TestParty } from '../support/relying-party.js';

const [API, FILES] = ['https://api.example.com', 'https://files.example.com/v1'];
const MACHINE = { grant_type: 'client_credentials' };

const doorwell = useDoorwell();
let app, party, other, user, visitor;

beforeAll(async () => {
  app = await doorwell.newApp({
    settings: { custom_scopes: ['notes:read'], resources: [API, FILES] },
  });
  party = await TestParty.create(app, {
    allowed_scopes: [...ALL_SCOPES, 'notes:read'],
    machine_scopes: ['jobs:run', 'jobs:read'],
    allowed_resources: [API, FILES],
  });
  other = await TestParty.create(app);
  user = await app.register();
  visitor = party.newVisitor();
});

const reasonFor = (reply) => doorwell.logOf(reply).reason;
const configure = (key, value) =>
  doorwell.get(Database).transaction((tx) => doorwell.get(Configuration).set(tx, key, value));

/** Runs `work` while a lifetime is zero, so that what it gets has expired. */
async function expired(key, work) {
  const usual = (await doorwell.get(Configuration).current())[key];
  await configure(key, 0);
  return work().finally(() => configure(key, usual));
}

describe('a code', () => {
  test('gives tokens with nothing extra, which no cache may keep', async () => {
    const { body, headers } = await party.token(await party.code(visitor, user));
    expect(body).toEqual({
      access_token: expect.any(String),
      id_token: expect.any(String),
      refresh_token: expect.stringMatching(/^ref_/),
      token_type: 'Bearer',
      expires_in: 900,
      scope: 'openid profile email',
    });
    expect([headers.get('cache-control'), headers.get('pragma')]).toEqual(['no-store', 'no-cache']);
    const jwks = createRemoteJWKSet(new URL(party.config.serverMetadata().jwks_uri));
    const { payload } = await jwtVerify(body.access_token, jwks, {
      typ: 'at+jwt',
      issuer: app.issuer,
    });
    expect(payload).toMatchObject({
      sub: user.id,
      aud: app.id,
      app: app.id,
      client_id: party.client_id,
      scope: body.scope,
      sid: decodeJwt(body.id_token).sid,
      jti: expect.any(String),
      exp: payload.iat + 900,
    });
  });

  test('gives no ID token without openid, and no refresh token without that grant', async () => {
    const plain = await TestParty.create(app, { allowed_grant_types: ['authorization_code'] });
    const tokens = await ok(
      plain.token(await plain.code(visitor, user, { scope: 'email offline_access' })),
    );
    expect(Object.keys(tokens).sort()).toEqual([
      'access_token',
      'expires_in',
      'scope',
      'token_type',
    ]);
    expect(await plain.userinfo(tokens)).toBeOAuthError(403, 'insufficient_scope');
  });

  test('used again revokes what it gave, and nothing else', async () => {
    const [form, unrelated] = [await party.code(visitor, user), await party.signIn(visitor, user)];
    const tokens = await ok(party.token(form));
    expect(await party.token({ ...form, code_verifier: 'v'.repeat(43) })).toBeOAuthError(
      400,
      'invalid_grant',
    );
    await ok(party.userinfo(tokens));

    expect(reasonFor(await party.token(form))).toBe('code reused');
    expect(await party.userinfo(tokens)).toBeOAuthError(401, 'invalid_token');
    expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
    await ok(party.refresh(unrelated));
  });

  test('has one winner in a race, whose tokens the losers revoke', async () => {
    const form = await party.code(visitor, user);
    const { tally, replies } = await race(12, () => party.token(form));
    expect(tally).toEqual({ 200: 1, invalid_grant: 11 });
    expect(await party.userinfo(replies.find(({ status }) => status === 200).body)).toBeOAuthError(
      401,
      'invalid_token',
    );
  });

  test('is bound to its client, redirect URI and verifier, and outlives wrong tries', async () => {
    const form = await party.code(visitor, user);
    expect(reasonFor(await other.token(form))).toBe('no live code of this client');
    for (const [change, error, words] of [
      [{ redirect_uri: `${CALLBACK}2` }, 'invalid_grant', 'redirect_uri'],
      [{ redirect_uri: undefined }, 'invalid_request', 'redirect_uri'],
      [{ code: undefined }, 'invalid_request', 'code is required'],
      [{ code_verifier: undefined }, 'invalid_grant', 'does not match'],
      [{ code_verifier: 'v'.repeat(43) }, 'invalid_grant', 'does not match'],
      [{ code_verifier: 'short' }, 'invalid_grant', '43 to 128'],
    ])
      expect(await party.token({ ...form, ...change })).toBeOAuthError(400, error, words);
    await ok(party.token(form));
  });

  test('that had no challenge takes no verifier', async () => {
    const form = await party.code(visitor, user, {
      code_challenge: undefined,
      code_challenge_method: undefined,
    });
    expect(await party.token({ ...form, code_verifier: 'v'.repeat(43) })).toBeOAuthError(
      400,
      'invalid_grant',
      'does not match',
    );
  });

  test('expires', async () => {
    const form = await expired('authorization_code_ttl', () => party.code(visitor, user));
    expect(reasonFor(await party.token(form))).toBe('no live code of this client');
  });
});

describe('a refresh token', () => {
  test('rotates, and its ID token keeps the sign-in and drops the nonce', async () => {
    const first = await party.signIn(visitor, user);
    const second = await openid.refreshTokenGrant(party.config, first.refresh_token);
    const { iss, sub, aud, auth_time, sid, amr } = first.claims();
    expect(second.refresh_token).not.toBe(first.refresh_token);
    expect(second.claims()).toMatchObject({ iss, sub, aud, auth_time, sid, amr });
    expect(second.claims()).not.toHaveProperty('nonce');
  });

  test('gives racing tabs one successor, and a later replay ends that family alone', async () => {
    const spa = await TestParty.create(app, { client_type: 'public' });
    const [tokens, otherTab] = [await spa.signIn(visitor, user), await spa.signIn(visitor, user)];
    const { tally, replies } = await race(8, () => spa.refresh(tokens));
    expect(tally).toEqual({ 200: 8 });
    expect(new Set(replies.map(({ body }) => body.refresh_token)).size).toBe(1);

    const latest = await ok(spa.refresh(replies[0].body));
    expect(reasonFor(await spa.refresh(tokens, { scope: 'admin' }))).toBe('token reused');
    expect(await spa.refresh(latest)).toBeOAuthError(400, 'invalid_grant');
    await ok(spa.refresh(otherTab));
  });

  test('may narrow its scope for one token, and never widen it', async () => {
    const tokens = await party.signIn(visitor, user);
    expect(await party.refresh(tokens, { scope: 'openid phone' })).toBeOAuthError(
      400,
      'invalid_scope',
    );
    const narrow = await ok(party.refresh(tokens, { scope: 'openid' }));
    expect(await ok(party.userinfo(narrow))).toEqual({ sub: user.id });
    expect((await ok(party.refresh(narrow))).scope).toBe('openid profile email');
  });

  test('is for its own client, and is not one of the tenant API', async () => {
    const [tokens, session] = [await party.signIn(visitor, user), await ok(app.login(user))];
    for (const reply of [await other.refresh(tokens), await party.refresh(session)])
      expect(reasonFor(reply)).toBe('no live token of this client');
    expect(
      await app.public.post('users/token/refresh', { refresh_token: tokens.refresh_token }),
    ).toBeRefused(401, 'AUTH_INVALID_REFRESH_TOKEN');
    await ok(party.refresh(tokens));
  });

  test('follows what has become of its user and its client', async () => {
    const [member, client] = [await app.register(), await TestParty.create(app)];
    const tokens = await client.signIn(client.newVisitor(), member);
    const change = (fields) => ok(app.backend.put(`oidc/clients/${client.id}`, fields));

    await doorwell.setUserStatus(member.id, 'suspended');
    expect(await client.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
    expect(await client.userinfo(tokens)).toBeOAuthError(401, 'invalid_token');
    await doorwell.setUserStatus(member.id, 'active');

    await change({ is_active: false });
    expect(await client.refresh(tokens)).toBeOAuthError(401, 'invalid_client');
    expect(await client.userinfo(tokens)).toBeOAuthError(401, 'invalid_token');
    await change({ is_active: true, allowed_scopes: ['openid'] });
    const fewer = await ok(client.refresh(tokens));
    expect(fewer.scope).toBe('openid');

    await ok(app.backend.delete(`oidc/clients/${client.id}`));
    expect(await client.refresh(fewer)).toBeOAuthError(401, 'invalid_client');
  });
});

describe('client credentials', () => {
  test('give the client a token of its own, within its machine scopes', async () => {
    const tokens = await openid.clientCredentialsGrant(party.config, { scope: 'jobs:run' });
    expect(tokens).not.toHaveProperty('refresh_token');
    expect(decodeJwt(tokens.access_token)).toMatchObject({
      sub: party.client_id,
      aud: app.id,
      scope: 'jobs:run',
    });
    expect(decodeJwt(tokens.access_token)).not.toHaveProperty('sid');
    expect(await party.userinfo(tokens)).toBeOAuthError(403, 'insufficient_scope');
    expect((await ok(party.token(MACHINE))).scope).toBe('jobs:run jobs:read');
    expect(await party.token({ ...MACHINE, scope: 'openid' })).toBeOAuthError(400, 'invalid_scope');
  });

  test('are not for a public client, and there is no password grant', async () => {
    const spa = await TestParty.create(app, { client_type: 'public' });
    expect(await spa.token(MACHINE)).toBeOAuthError(400, 'unauthorized_client');
    expect(
      await party.token({ grant_type: 'password', username: user.email, password: user.password }),
    ).toBeOAuthError(400, 'unsupported_grant_type');
    expect(await party.token({})).toBeOAuthError(400, 'invalid_request', 'grant_type');
  });

  test('work at every address, as JSON too, whatever Bearer or API key comes along', async () => {
    const body = { ...MACHINE, client_id: party.client_id, client_secret: party.client_secret };
    const http = party.http.bearer('stale').with({ 'x-api-key': 'stale' });
    for (const path of ['auth/token', 'token', '/oidc/token', '/api/oidc/token'])
      expect(decodeJwt((await ok(http.post(path, body))).access_token).iss).toBe(app.issuer);
  });
});

describe('client authentication', () => {
  const basic = (text, form = {}) =>
    party.http
      .with({ authorization: `Basic ${btoa(text)}` })
      .post('auth/token', new URLSearchParams({ ...MACHINE, ...form }));

  test('takes a secret by Basic, encoded or not, and in the body', async () => {
    await ok(basic(`${party.client_id}:${party.client_secret}`));
    await ok(basic(`${party.client_id.replace('_', '%5F')}:${party.client_secret}`));
    const posting = await new TestParty(app.public, app.issuer, party).discover(
      openid.ClientSecretPost(party.client_secret),
    );
    expect((await posting.signIn(visitor, user)).claims().sub).toBe(user.id);
  });

  test('refuses whatever else, with a challenge for Basic', async () => {
    for (const [text, reason] of [
      [`${party.client_id}:%zz+:/`, 'wrong secret'],
      [`${party.client_id}:${other.client_secret}`, 'wrong secret'],
      [party.client_id, 'no secret'],
      ['%00:x', 'unknown client'],
    ]) {
      const reply = await basic(text);
      expect(reply).toBeOAuthError(401, 'invalid_client');
      expect([reasonFor(reply), reply.headers.get('www-authenticate')]).toEqual([
        reason,
        'Basic realm="oauth"',
      ]);
    }
    const pair = `${party.client_id}:${party.client_secret}`;
    expect(await basic(pair, { client_secret: 'x' })).toBeOAuthError(
      400,
      'invalid_request',
      'one way',
    );
    expect(await basic(pair, { client_id: other.client_id })).toBeOAuthError(
      400,
      'invalid_request',
      'does not match',
    );
  });

  test.each([
    ['application/json', '{', 'not valid JSON'],
    ['application/json', '[]', 'JSON object'],
    ['application/json', '{"grant_type":{"a":1}}', 'as text'],
    ['application/json', '{"grant_type":"a\\u0000"}', 'NUL'],
    ['application/x-www-form-urlencoded', 'grant_type=a&grant_type=b', 'once'],
    ['text/plain', 'grant_type', 'as a form'],
  ])('answers %s %s with invalid_request', async (type, body, words) => {
    expect(await party.http.with({ 'content-type': type }).post('auth/token', body)).toBeOAuthError(
      400,
      'invalid_request',
      words,
    );
  });

  describe('by private_key_jwt', () => {
    let keyed, keys;
    beforeAll(async () => {
      keys = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
      const jwks = { keys: await Promise.all(keys.map(({ publicKey }) => exportJWK(publicKey))) };
      const fields = { token_endpoint_auth_method: 'private_key_jwt', jwks };
      keyed = await TestParty.create(app, fields, openid.PrivateKeyJwt(keys[1].privateKey));
    });

    async function assertion(more = {}, key = keys[0].privateKey, alg = 'ES256') {
      const exp = Math.floor(Date.now() / 1000) + 60;
      const claims = {
        iss: keyed.client_id,
        sub: keyed.client_id,
        aud: `${app.issuer}/auth/token`,
        jti: crypto.randomUUID(),
        exp,
      };
      return {
        ...MACHINE,
        client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        client_assertion: await new SignJWT({ ...claims, ...more })
          .setProtectedHeader({ alg })
          .sign(key),
      };
    }

    test("works with any of the client's keys, and each assertion once", async () => {
      expect(keyed.client_secret).toBeNull();
      expect((await keyed.signIn(visitor, user)).claims().sub).toBe(user.id);
      const form = { ...(await assertion()), client_id: undefined };
      expect((await race(8, () => keyed.token(form))).tally).toEqual({ 200: 1, invalid_client: 7 });
    });

    test('refuses any other assertion', async () => {
      for (const [form, reason] of [
        [await assertion({ aud: 'https://elsewhere.example' }), '"aud"'],
        [await assertion({ iss: other.client_id }), '"iss"'],
        [await assertion({ sub: other.client_id }), '"sub"'],
        [await assertion({ exp: 1 }), '"exp"'],
        [await assertion({ exp: 9e9 }), 'lasts too long'],
        [await assertion({ jti: undefined }), 'without jti'],
        [await assertion({}, (await generateKeyPair('ES256')).privateKey), 'bad assertion'],
        [await assertion({}, new Uint8Array(32), 'HS256'), '"alg"'],
        [{ ...MACHINE, client_secret: 'x' }, 'no assertion'],
      ]) {
        const reply = await keyed.token(form);
        expect(reply).toBeOAuthError(401, 'invalid_client');
        expect(reasonFor(reply)).toContain(reason);
      }
    });
  });
});

describe('resource indicators', () => {
  const audienceOf = ({ access_token }) => decodeJwt(access_token).aud;

  test('set the audience, and bind the grant to what was consented', async () => {
    const tokens = await party.signIn(visitor, user, { scope: 'notes:read', resource: `${API}/` });
    expect(audienceOf(tokens)).toBe(API);
    expect(await party.refresh(tokens, { resource: FILES })).toBeOAuthError(400, 'invalid_target');
    expect(audienceOf(await ok(party.refresh(tokens)))).toBe(API);
    expect(
      await party.token({ ...(await party.code(visitor, user)), resource: API }),
    ).toBeOAuthError(400, 'invalid_target');
  });

  test('may be several, of which each token takes some', async () => {
    const flow = await party.begin({ resource: API });
    flow.url.searchParams.append('resource', FILES);
    const tokens = await flow.finish(await visitor.goThrough(flow.url, user), { resource: FILES });
    expect(audienceOf(tokens)).toBe(FILES);
    expect(audienceOf(await ok(party.refresh(tokens)))).toEqual([API, FILES]);
  });

  test("must be among the client's own", async () => {
    expect(audienceOf(await openid.clientCredentialsGrant(party.config, { resource: FILES }))).toBe(
      FILES,
    );
    expect(await other.token({ ...MACHINE, resource: FILES })).toBeOAuthError(
      400,
      'invalid_target',
    );
  });

  test("that the client has lost do not turn into the application's audience", async () => {
    const client = await TestParty.create(app, { allowed_resources: [API] });
    const tokens = await client.signIn(visitor, user, { resource: API });
    await ok(app.backend.put(`oidc/clients/${client.id}`, { allowed_resources: [] }));
    expect(await client.refresh(tokens)).toBeOAuthError(400, 'invalid_target', 'no longer');
  });
});

describe('userinfo and claims', () => {
  test('each scope opens its claims, typed strictly and with no nulls', async () => {
    const member = await app.register();
    await doorwell.sql(
      `UPDATE users SET phone_number = '+15550100', given_name = 'A' WHERE id = $1`,
      [member.id],
    );
    const browser = party.newVisitor();
    for (const [scope, claims] of Object.entries({
      profile: {
        name: 'Ada',
        given_name: 'A',
        updated_at: Math.floor(Date.parse(member.updated_at) / 1000),
      },
      email: { email: member.email, email_verified: false },
      phone: { phone_number: '+15550100', phone_number_verified: false },
      address: {},
      roles: { roles: [], groups: [] },
    })) {
      const tokens = await party.signIn(browser, member, { scope: `openid ${scope}` });
      expect(await openid.fetchUserInfo(party.config, tokens.access_token, member.id)).toEqual({
        sub: member.id,
        ...claims,
      });
      expect(tokens.claims()).toMatchObject(claims);
    }
  });

  test('claims_in_id_token: false leaves them to userinfo', async () => {
    const lean = await TestParty.create(app, { claims_in_id_token: false });
    const tokens = await lean.signIn(visitor, user, { scope: 'openid email roles' });
    expect(Object.keys(tokens.claims()).sort()).toEqual([
      'amr',
      'aud',
      'auth_time',
      'exp',
      'iat',
      'iss',
      'nonce',
      'sid',
      'sub',
    ]);
    expect(await ok(lean.userinfo(tokens))).toMatchObject({ email: user.email, groups: [] });
  });

  test('roles covers the organization, groups the application, and both follow changes', async () => {
    const [member, sibling] = [
      await app.register(),
      await doorwell.newApp({ organization_id: app.organizationId }),
    ];
    const global = await app.grant(member.id, ['a:b']);
    const ours = await app.grant(member.id, ['a:b'], { scope: `org:${app.organizationId}` });
    await app.grant(member.id, ['a:b'], { scope: 'project:7' });
    const theirs = await sibling.grant(member.id, ['a:b']);

    const tokens = await party.signIn(party.newVisitor(), member, { scope: 'openid roles' });
    const groups = [global.name, ours.name].sort();
    for (const claims of [tokens.claims(), decodeJwt(tokens.access_token)]) {
      expect(claims.groups).toEqual(groups);
      expect(new Set(claims.roles)).toEqual(
        new Set([
          { application: app.slug, roles: groups },
          { application: sibling.slug, roles: [theirs.name] },
        ]),
      );
    }
    await ok(app.backend.delete(`users/${member.id}/roles/${global.id}`));
    expect(decodeJwt((await ok(party.refresh(tokens))).id_token).groups).toEqual([ours.name]);
  });

  test('answers GET and POST at every address, and `scopes` only narrows', async () => {
    const { access_token } = await party.signIn(visitor, user, { scope: 'openid email' });
    const [http, form] = [party.http.bearer(access_token), new URLSearchParams({ access_token })];
    const claims = { sub: user.id, email: user.email, email_verified: false };
    for (const path of ['auth/userinfo', '/oidc/userinfo', '/api/oidc/userinfo']) {
      for (const reply of [http.get(path), http.post(path), party.http.post(path, form)])
        expect(await ok(reply)).toEqual(claims);
    }
    expect(await ok(http.get('auth/userinfo?scopes=profile'))).toEqual({ sub: user.id });
    expect(await http.post('auth/userinfo', form)).toBeOAuthError(
      400,
      'invalid_request',
      'one way',
    );
    expect(reasonFor(await party.http.get(`auth/userinfo?${form}`))).toBe('no token');
  });

  test("takes the tenant API's token while its session lasts", async () => {
    const member = await app.newUser();
    expect(await ok(member.client.get('/api/oidc/userinfo'))).toMatchObject({
      sub: member.id,
      name: 'Ada',
      email: member.email,
    });
    await ok(app.public.post('users/logout', { refresh_token: member.refresh_token }));
    expect(reasonFor(await party.userinfo(member))).toBe('AUTH_TOKEN_REVOKED');
  });

  test('no token passes for another kind, or once it has expired', async () => {
    const tokens = await party.signIn(visitor, user);
    const old = await expired('access_token_ttl', () => ok(party.refresh(tokens)));
    for (const access_token of [tokens.id_token, tokens.refresh_token, old.access_token, 'a.b.c']) {
      const reply = await party.userinfo({ access_token });
      expect(reply).toBeOAuthError(401, 'invalid_token');
      expect(reply.headers.get('www-authenticate')).toContain('error="invalid_token"');
    }
    for (const token of [tokens.access_token, tokens.id_token])
      expect(await app.public.bearer(token).get(`users/${user.id}/profile`)).toBeRefused(
        401,
        'AUTH_TOKEN_INVALID',
      );
  });
});

describe('introspection and revocation', () => {
  const introspect = (client, token) => openid.tokenIntrospection(client.config, token);

  test("introspection tells the application's confidential clients, and nobody else", async () => {
    const tokens = await party.signIn(visitor, user);
    const sibling = await TestParty.create(
      await doorwell.newApp({ organization_id: app.organizationId }),
    );
    const elsewhere = await TestParty.offer(doorwell, app, await doorwell.newApp());
    const spa = await TestParty.create(app, { client_type: 'public' });
    for (const token of [tokens.access_token, tokens.refresh_token]) {
      expect(await introspect(other, token)).toMatchObject({
        active: true,
        sub: user.id,
        client_id: party.client_id,
        scope: tokens.scope,
      });
      for (const stranger of [sibling, elsewhere])
        expect(await introspect(stranger, token)).toEqual({ active: false });
      expect(await spa.post('auth/introspect', { token })).toBeOAuthError(
        401,
        'invalid_client',
        'confidential',
      );
    }
    await ok(party.refresh(tokens));
    for (const token of [tokens.id_token, tokens.refresh_token, 'nonsense'])
      expect(await introspect(party, token)).toEqual({ active: false });
  });

  test('revoking a refresh token ends its grant, if its own client asks', async () => {
    const tokens = await party.signIn(visitor, user);
    for (const token of [tokens.refresh_token, tokens.access_token, 'nonsense'])
      await openid.tokenRevocation(other.config, token);
    await ok(party.userinfo(tokens));
    await openid.tokenRevocation(party.config, tokens.refresh_token, {
      token_type_hint: 'access_token',
    });
    expect(await party.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
    expect(await party.userinfo(tokens)).toBeOAuthError(401, 'invalid_token');
  });

  test("revoking an access token ends that token alone, a machine's too", async () => {
    const tokens = await party.signIn(visitor, user);
    for (const { access_token: token } of [tokens, await ok(party.token(MACHINE))]) {
      expect((await introspect(party, token)).active).toBe(true);
      expect((await race(3, () => party.post('auth/revoke', { token }))).tally).toEqual({ 200: 3 });
      expect(await introspect(party, token)).toEqual({ active: false });
    }
    await ok(party.refresh(tokens));
  });
});

test('no secret is in the database or the log', async () => {
  const form = await party.code(visitor, user);
  const { refresh_token, access_token } = await ok(party.token(form));
  const { request_uri } = await ok(
    party.post('auth/par', { response_type: 'code', redirect_uri: CALLBACK }),
  );
  const everything = (await doorwell.dump()) + JSON.stringify(doorwell.logs);
  expect(everything).toContain(party.client_id);
  for (const secret of [form.code, refresh_token, access_token, request_uri, party.client_secret])
    expect(everything).not.toContain(secret);
});
