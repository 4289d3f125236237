import { PasswordsService } from '../../src/authentication/credentials/index.js';
import {
  AdmissionService,
  signInContextOf,
  TokenSessionsService,
} from '../../src/authentication/sign-in/index.js';
import { SYSTEM } from '../../src/core/routing/index.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { UsersService } from '../../src/identity/users/index.js';
import { Database } from '../../src/platform/index.js';
import { newSsoClient } from '../launcher/support.js';
import { ok } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { ALL_SCOPES, CALLBACK, DEVICE_GRANT, TestParty } from '../support/relying-party.js';
import { formsOn, Visitor } from '../support/visitor.js';

/** The headers with which a test client would send a request. */
export function headersOf({ headers, jar }) {
  return {
    ...(jar?.size && { cookie: [...jar].map((pair) => pair.join('=')).join('; ') }),
    ...(jar?.has('XSRF-TOKEN') && { 'x-xsrf-token': jar.get('XSRF-TOKEN') }),
    ...headers,
  };
}

/** The things that one route's requests name. Each is made when it is first asked for. */
export class Scene {
  made = new Map();
  /** The name of the newest thing, which is what a request is most likely to use up. */
  last;

  /** @param newApp gives the scene its application */
  constructor(stage, newApp) {
    Object.assign(this, { stage, newApp });
  }

  once(name, make) {
    if (!this.made.has(name))
      this.made.set(
        name,
        make().finally(() => (this.last = name)),
      );
    return this.made.get(name);
  }

  /** For what would change an organization for everyone. Call it before anything is made. */
  apart() {
    this.newApp = () => this.stage.doorwell.newApp();
    return this;
  }

  app = () => this.once('app', async () => this.newApp());

  role = () => this.once('role', async () => (await this.app()).newRole([`${unique('r')}:read`]));

  workspace = () =>
    this.once('workspace', async () =>
      ok((await this.app()).backend.post('workspaces', { name: unique('company') })),
    );

  group = () =>
    this.once('group', async () =>
      ok((await this.app()).backend.post('groups', { name: unique('group') })),
    );

  ssoClient = () => this.once('SSO client', async () => newSsoClient(await this.app()));

  /** Made past the routes, which would hash a password for each of hundreds of users. */
  user = (emailVerifiedAt = new Date()) =>
    this.once('user', async () => {
      const { doorwell, passwordHash } = this.stage;
      const { organizationId } = await this.app();
      const values = { organizationId, email: `${unique('user')}@example.com`, emailVerifiedAt };
      const row = await doorwell.get(Database).transaction(async (tx) => {
        const user = await doorwell.get(UsersService).insert(tx, SYSTEM, values);
        await doorwell.get(PasswordsService).store(tx, user, passwordHash);
        return user;
      });
      return { id: row.id, email: row.email, password: PASSWORD, row };
    });

  /** The user, with tokens of the tenant API. */
  member = () =>
    this.once('member', async () => {
      const { doorwell } = this.stage;
      const [app, user] = [await this.app(), await this.user()];
      const tenant = await doorwell.get(TenancyService).application(app.id);
      const proof = { user: user.row, method: 'password', amr: ['pwd'], rememberMe: false };
      const outcome = await doorwell
        .get(AdmissionService)
        .admit(signInContextOf('api', tenant, SYSTEM), proof);
      const { access_token, refresh_token } = await doorwell
        .get(TokenSessionsService)
        .present(tenant, outcome);
      return { ...user, access_token, refresh_token, client: app.public.bearer(access_token) };
    });

  /** A browser on the application's sign-in page. */
  stranger = () =>
    this.once('stranger', async () => {
      const app = await this.app();
      const visitor = new Visitor(this.stage.doorwell.url);
      const page = await visitor.open(`${app.issuer}/auth/sign-in?application_id=${app.id}`);
      return Object.assign(visitor, { page, csrf: formsOn(page.body)[0].fields.csrf });
    });

  /** That browser once the user's password is in. Its `page` is where that has led. */
  visitor = () =>
    this.once('visitor', async () => {
      const visitor = await this.stranger();
      return Object.assign(visitor, {
        page: await visitor.signIn(visitor.page, await this.user()),
      });
    });

  party = (fields = {}) =>
    this.once('party', async () => {
      const app = await this.app();
      const client = await ok(
        app.backend.post('oidc/clients', {
          name: 'Notes',
          redirect_uris: [CALLBACK],
          post_logout_redirect_uris: [CALLBACK],
          allowed_scopes: ALL_SCOPES,
          allowed_grant_types: [
            'authorization_code',
            'refresh_token',
            'client_credentials',
            DEVICE_GRANT,
          ],
          ...fields,
        }),
      );
      return new TestParty(app.public, app.issuer, client).discover();
    });

  /** The user's tokens at that client. */
  tokens = () =>
    this.once('tokens', async () => {
      const more = { scope: 'openid email offline_access', prompt: 'consent' };
      return (await this.party()).signIn(await this.visitor(), await this.user(), more);
    });
}
