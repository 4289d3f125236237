import * as openid from 'openid-client';
import { SYSTEM } from '../../src/core/routing/index.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { ClientsService } from '../../src/identity/clients/index.js';
import { Database } from '../../src/platform/index.js';
import { ok } from './client.js';
import { Visitor } from './visitor.js';

export const CALLBACK = 'https://app.example.com/callback';
export const DEVICE_GRANT = 'urn:ietf:params:oauth:grant-type:device_code';
export const ALL_SCOPES = [
  'openid',
  'profile',
  'email',
  'offline_access',
  'roles',
  'phone',
  'address',
];

const CLIENT = { name: 'Notes', redirect_uris: [CALLBACK], allowed_scopes: ALL_SCOPES };

const defined = (values) =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

/** A registered client, played by `openid-client`, or by hand for what that would never send. */
export class TestParty {
  /** A new client of the application, in its home organization. */
  static async create(app, fields = {}, authentication?) {
    const client = await ok(app.backend.post('oidc/clients', { ...CLIENT, ...fields }));
    return new TestParty(app.public, app.issuer, client).discover(authentication);
  }

  /** A client that offers the application to the users of another one's organization. */
  static async offer(doorwell, app, customer, fields = {}) {
    const tenant = await doorwell.get(TenancyService).application(app.id);
    const organization = await doorwell.get(TenancyService).organization(customer.organizationId);
    const { party, secret } = await doorwell
      .get(Database)
      .transaction((tx) =>
        doorwell
          .get(ClientsService)
          .insert(tx, SYSTEM, { appContext: tenant, organization }, { ...CLIENT, ...fields }),
      );
    const client = { id: party.client.id, client_id: party.client.publicId, client_secret: secret };
    return new TestParty(app.public, customer.issuer, client).discover();
  }

  constructor(anonymous, issuer, { id, client_id, client_secret }) {
    Object.assign(this, { issuer, id, client_id, client_secret, http: anonymous.at(issuer) });
  }

  async discover(authentication?) {
    const { client_id, client_secret } = this;
    this.config = await openid.discovery(
      new URL(this.issuer),
      client_id,
      undefined,
      authentication ?? (client_secret ? openid.ClientSecretBasic(client_secret) : openid.None()),
      { execute: [openid.allowInsecureRequests, openid.enableNonRepudiationChecks] },
    );
    return this;
  }

  newVisitor() {
    return new Visitor(new URL(this.issuer).origin);
  }

  /** An authorization request with state, nonce and PKCE. `undefined` leaves a parameter out. */
  async begin(more = {}, build = openid.buildAuthorizationUrl) {
    const verifier = openid.randomPKCECodeVerifier();
    const parameters = defined({
      redirect_uri: CALLBACK,
      scope: 'openid profile email',
      state: openid.randomState(),
      nonce: openid.randomNonce(),
      code_challenge: await openid.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      ...more,
    });
    const checks = {
      pkceCodeVerifier: parameters.code_challenge && verifier,
      expectedState: parameters.state,
      expectedNonce: parameters.scope?.includes('openid') ? parameters.nonce : undefined,
    };
    const finish = (page, extra?) =>
      openid.authorizationCodeGrant(this.config, page.leadsTo ?? page, checks, extra);
    return { url: await build(this.config, parameters), parameters, verifier, finish };
  }

  /** The whole code flow. @returns the tokens */
  async signIn(visitor, user, more = {}) {
    const flow = await this.begin(more);
    return flow.finish(await visitor.goThrough(flow.url, user));
  }

  /** The flow up to the callback. @returns the form that exchanges its code */
  async code(visitor, user, more = {}) {
    const { url, parameters, verifier } = await this.begin(more);
    const { leadsTo } = await visitor.goThrough(url, user);
    return {
      grant_type: 'authorization_code',
      code: leadsTo.searchParams.get('code'),
      redirect_uri: parameters.redirect_uri,
      code_verifier: parameters.code_challenge && verifier,
    };
  }

  /** What the client is told when the visitor opens this request. */
  async answerTo(visitor, more) {
    const { leadsTo } = await visitor.open((await this.begin(more)).url);
    return Object.fromEntries(leadsTo?.searchParams ?? []);
  }

  /** Posts a form to an endpoint, with the client's credentials in it. */
  post(path, form = {}, headers = {}) {
    const { client_id, client_secret } = this;
    const fields = defined({ client_id, client_secret: client_secret ?? undefined, ...form });
    return this.http.with(headers).post(path, new URLSearchParams(fields));
  }

  token(form) {
    return this.post('auth/token', form);
  }

  refresh({ refresh_token }, more = {}) {
    return this.token({ grant_type: 'refresh_token', refresh_token, ...more });
  }

  userinfo({ access_token }) {
    return this.http.bearer(access_token).get('auth/userinfo');
  }
}

expect.extend({
  /** An OAuth error with this status and code, and if given, a description that holds this text. */
  toBeOAuthError({ status, body }, expectedStatus, error, words = '') {
    return {
      pass:
        status === expectedStatus && body.error === error && body.error_description.includes(words),
      message: () =>
        `Expected ${expectedStatus} ${error} ${words}, but got ${status} ${JSON.stringify(body)}`,
    };
  },

  /** Our own page, which leads nowhere and names the cause. */
  toBeErrorPage({ status, headers, body }, expectedStatus, words) {
    const isPage = headers.get('content-type')?.startsWith('text/html') && !headers.has('location');
    return {
      pass: status === expectedStatus && isPage && body.includes(words),
      message: () =>
        `Expected a ${expectedStatus} page with "${words}", but got ${status} ${headers.get('location') ?? body}`,
    };
  },
});
