// OpenID Connect. A field that is `undefined` is left out of the valid request, but still tried.
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { CALLBACK, DEVICE_GRANT } from '../support/relying-party.js';
import { invitedToWorkspace } from './api-recipes.js';
import { formOf, unset } from './page-recipes.js';

const KEYS = await generateKeyPair('ES256');
const JWKS = { keys: [await exportJWK(KEYS.publicKey)] };

const at = (endpoint, ...more) =>
  [
    `/:orgSlug/auth/${endpoint}`,
    ...more.flatMap((one) => [`/oidc/${one}`, `/api/oidc/${one}`]),
  ].join(' ');

async function asClient(scene, fields) {
  const { client_id, client_secret } = await scene.party();
  return { body: { client_id, client_secret, ...fields } };
}

/** The same parameters as a GET's query and as a POST's form. */
const byGetAndPost = (paths, make) => ({
  [`GET ${paths}`]: async (scene) => ({ query: await make(scene) }),
  [`POST ${paths}`]: async (scene) => ({ body: await make(scene) }),
});

async function authorization(scene) {
  const party = await scene.party({ skip_consent: true });
  return {
    ...(await party.begin()).parameters,
    ...unset('response_mode prompt max_age login_hint id_token_hint ui_locales'),
    ...unset('resource request request_uri application_id workspace_id'),
    client_id: party.client_id,
    response_type: 'code',
  };
}

async function logout(scene) {
  const [{ client_id }, { id_token }] = [await scene.party(), await scene.tokens()];
  const more = unset('state ui_locales');
  return { client_id, id_token_hint: id_token, post_logout_redirect_uri: CALLBACK, ...more };
}

const device = (scene) =>
  scene.once('device', async () =>
    ok((await scene.party()).post('auth/device/authorize', { scope: 'openid' })),
  );
const devicePage = (scene) =>
  scene.once('device page', async () =>
    (await scene.visitor()).open((await device(scene)).verification_uri_complete),
  );
const consentPage = (scene) =>
  scene.once('consent page', async () =>
    (await scene.visitor()).open((await (await scene.party()).begin()).url),
  );

/** Someone who has no workspace is asked whether to join the one that invites them. */
const workspaceChoice = (choose) => async (scene) => {
  const page = await scene.once('workspace page', async () => {
    const party = await scene.party({ allowed_scopes: ['openid', 'workspace'] });
    const visitor = await scene.visitor();
    await invitedToWorkspace(scene);
    return visitor.open((await party.begin({ scope: 'openid workspace' })).url);
  });
  return formOf(page, undefined, await choose(scene));
};

const GRANTS = [
  async (scene) => {
    const party = await scene.party();
    const exchange = async () => party.code(await scene.visitor(), await scene.user());
    return asClient(scene, await scene.once('code', exchange));
  },
  async (scene) => {
    const { refresh_token } = await scene.tokens();
    return asClient(scene, {
      grant_type: 'refresh_token',
      refresh_token,
      ...unset('scope resource'),
    });
  },
  async (scene) => {
    const [visitor, page] = [await scene.visitor(), await devicePage(scene)];
    await scene.once('allowed', () => visitor.submit(page, { intent: 'allow' }));
    return asClient(scene, {
      grant_type: DEVICE_GRANT,
      device_code: (await device(scene)).device_code,
    });
  },
  async (scene) => {
    const byKey = { token_endpoint_auth_method: 'private_key_jwt', jwks: JWKS };
    const { client_id, issuer } = await scene.party(byKey);
    const claims = { iss: client_id, sub: client_id, aud: issuer, jti: unique('jti') };
    const assertion = new SignJWT(claims)
      .setProtectedHeader({ alg: 'ES256' })
      .setExpirationTime('5m');
    const body = {
      grant_type: 'client_credentials',
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      client_assertion: await assertion.sign(KEYS.privateKey),
    };
    return { body };
  },
];

export const PROTOCOL_RECIPES = {
  ...byGetAndPost(`${at('authorize', 'authorize')} /:orgSlug/auth`, authorization),
  ...byGetAndPost(at('end_session', 'logout'), logout),
  'POST /:orgSlug/auth/end_session/confirm': async (scene) => ({
    body: { ...(await logout(scene)), intent: 'sign_out' },
  }),
  'POST /:orgSlug/auth/par': async (scene) => asClient(scene, await authorization(scene)),
  'GET /:orgSlug/auth/resume': async (scene) => {
    const { query, body } = formOf(await consentPage(scene), 'allow');
    return { query: { ...query, ...body } };
  },
  'POST /:orgSlug/auth/workspace': [
    workspaceChoice(() => ({ workspace_id: '-' })),
    workspaceChoice(async (scene) => ({ invitation_id: await invitedToWorkspace(scene) })),
  ],
  'POST /:orgSlug/auth/consent': async (scene) => formOf(await consentPage(scene), 'allow'),
  [`POST ${at('device/authorize', 'device/authorize')}`]: (scene) =>
    asClient(scene, { scope: 'openid', ...unset('resource scopes') }),
  'GET /:orgSlug/device': async (scene) => ({
    query: { user_code: (await device(scene)).user_code, ...unset('code resume') },
  }),
  'POST /:orgSlug/device': async (scene) => formOf(await devicePage(scene), 'allow'),
  'POST /:orgSlug/auth/token': GRANTS,
  'POST /:orgSlug/token /oidc/token /api/oidc/token': (scene) =>
    asClient(scene, { grant_type: 'client_credentials', ...unset('scope resource') }),
  'POST /:orgSlug/auth/introspect /:orgSlug/auth/revoke': async (scene) =>
    asClient(scene, { token: (await scene.tokens()).access_token }),
  [`GET ${at('userinfo', 'userinfo')}`]: async (scene) => ({
    headers: { authorization: `Bearer ${(await scene.tokens()).access_token}` },
  }),
  [`POST ${at('userinfo', 'userinfo')}`]: async (scene) => ({
    body: { access_token: (await scene.tokens()).access_token },
  }),
  'POST /:orgSlug/auth/register': async (scene) => {
    const app = await scene.app();
    await scene.once('open', () =>
      app.configureOrganization({ dynamic_registration_application_id: app.id }),
    );
    const byKey = { token_endpoint_auth_method: 'private_key_jwt', jwks: JWKS };
    return { body: { redirect_uris: [CALLBACK], ...byKey }, encodings: ['json'] };
  },
  'GET /api/.well-known/openid-configuration /api/.well-known/jwks.json': async (scene) => ({
    query: { application_id: (await scene.app()).id, ...unset('client_id') },
  }),
  'OPTIONS /:orgSlug/.well-known/:document /.well-known/:document/:orgSlug': () => ({
    params: { document: 'openid-configuration' },
  }),
};
