import { randomUUID } from 'node:crypto';
import { Client, ok } from './client.js';
import { ADMIN } from './stores.js';

export const PASSWORD = 'correct horse battery';

export const unique = (stem) => `${stem}-${randomUUID().slice(0, 8)}`;

/** What a test does to a running server, all of it over HTTP. */
export class Deployment {
  /** A client with no credential, at the server's root. */
  get anonymous() {
    return new Client(this.url);
  }

  /** A client with a cookie jar and a CSRF token, as a page on the dashboard would have. */
  async browser() {
    const browser = new Client(this.url, {}, new Map());
    await ok(browser.get('/sanctum/csrf-cookie'));
    return browser;
  }

  /** A signed-in operator's client, at `/api/admin`. */
  async signInOperator({ email, password }) {
    const browser = await this.browser();
    await ok(browser.post('/api/dashboard/login', { email, password }));
    return browser.at('/api/admin');
  }

  /** The first operator. */
  admin() {
    return (this.adminClient ??= this.signInOperator(ADMIN));
  }

  /** A new application, with an organization of its own unless `organization_id` is given. */
  async newApp(fields = {}) {
    const admin = await this.admin();
    const created = await ok(admin.post('applications', { name: unique('app'), ...fields }));
    const app = new TestApp(this, created, admin);
    app.key = (await ok(app.operator.post('api-keys'))).key;
    return app;
  }
}

/** Its clients are all at `/api/v1/applications/{id}`. */
export class TestApp {
  constructor(deployment, { id, organization_id, issuer, slug }, admin) {
    Object.assign(this, { id, slug, organizationId: organization_id, issuer, admin });
    this.path = `/api/v1/applications/${id}`;
    this.public = deployment.anonymous.at(this.path);
    this.operator = admin.at(this.path);
  }

  /** With an API key that holds everything. */
  get backend() {
    return this.public.with({ 'x-api-key': this.key });
  }

  async keyWith(permissions) {
    const { key } = await ok(this.backend.post('api-keys', { permissions }));
    return this.public.with({ 'x-api-key': key });
  }

  configure(settings) {
    return ok(this.admin.put(`applications/${this.id}`, { settings }));
  }

  configureOrganization(fields) {
    return ok(this.admin.put(`organizations/${this.organizationId}`, fields));
  }

  async register(fields = {}) {
    const input = {
      email: `${unique('user')}@example.com`,
      password: PASSWORD,
      name: 'Ada',
      ...fields,
    };
    return { ...(await ok(this.public.post('users/register', input))), password: input.password };
  }

  login({ email, password }, more = {}) {
    return this.public.post('users/login', { email, password, ...more });
  }

  /** A registered and signed-in user, with their tokens and a client that sends the access token. */
  async newUser(fields = {}) {
    const user = await this.register(fields);
    const { access_token, refresh_token } = await ok(this.login(user));
    return { ...user, access_token, refresh_token, client: this.public.bearer(access_token) };
  }

  newRole(permissions, fields = {}) {
    const name = unique('role');
    return ok(this.backend.post('roles', { name, display_name: name, permissions, ...fields }));
  }

  /** Assigns a new role that has these permissions, and returns it. */
  async grant(userId, permissions, terms = {}) {
    const role = await this.newRole(permissions);
    await ok(
      this.backend.post(`users/${encodeURIComponent(userId)}/roles`, {
        role_id: role.id,
        ...terms,
      }),
    );
    return role;
  }

  async can(user_id, permission, more = {}) {
    return (await ok(this.backend.post('authz/check', { user_id, permission, ...more }))).allowed;
  }
}
