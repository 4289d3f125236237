import { Browser, CALLBACK, clientRequest } from '../../test/released/browser.js';
import { ok } from '../../test/support/client.js';

/** Sessions of the tenant API: one that has been refreshed, and one that was ended. */
export async function addSessions(app, user) {
  const login = async () => ({ refresh_token: (await ok(app.login(user))).refresh_token });
  const { access_token, refresh_token } = await ok(
    app.public.post('users/token/refresh', await login()),
  );
  const ended = await login();
  await ok(app.public.post('users/logout', ended));
  return { access_token, refresh_token, ended: ended.refresh_token };
}

/** An access token whose signing key has since been retired. */
export async function addRetiredKey(app, user) {
  const { access_token } = await ok(app.login(user));
  await ok(app.admin.post('organizations/acme/keys/rotate', {}));
  return access_token;
}

/** A client, and a browser that has signed in, given it consent and left it tokens. */
export async function addOidc(release, app, user) {
  const { client_id, client_secret } = await ok(
    app.backend.post('oidc/clients', {
      name: 'Web',
      redirect_uris: [CALLBACK],
      allowed_grant_types: ['authorization_code', 'refresh_token', 'client_credentials'],
      allowed_scopes: ['openid', 'email', 'offline_access'],
      machine_scopes: ['notes.sync'],
    }),
  );
  const client = { client_id, client_secret };
  const browser = new Browser(release.url);
  const { url, exchange } = clientRequest(release, client, {
    scope: 'openid email offline_access',
    prompt: 'consent',
  });
  const tokens = await exchange(await browser.goThrough(url, user));
  return { client, tokens, cookies: browser.cookies };
}

export async function addLauncher(release, app, { email, password }) {
  const { client_id, client_secret } = await ok(
    app.admin.post('sso-clients', {
      name: 'Wiki',
      application_id: app.id,
      redirect_url: 'https://wiki.example.com/sso',
      is_sso: true,
    }),
  );
  const login = { email, password, client_id, client_secret };
  const { token } = await ok(release.anonymous.post('/api/v1/sso/login', login));
  return { client_id, client_secret, token };
}
