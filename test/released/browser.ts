import { createHash, randomBytes } from 'node:crypto';
import { ok } from '../support/client.js';
import { Visitor } from '../support/visitor.js';

/** Tokens and links name the server, so it keeps this address whatever port it listens on. */
export const PUBLIC_URL = 'https://auth.example.com';
export const APP_ORIGIN = 'https://app.example.com';
export const CALLBACK = `${APP_ORIGIN}/callback`;

/** A visitor for whom PUBLIC_URL leads to the local server. */
export class Browser extends Visitor {
  constructor(origin, cookies = {}) {
    super(origin);
    for (const [name, value] of Object.entries(cookies)) this.client.jar.set(name, value);
  }

  get cookies() {
    return Object.fromEntries(this.client.jar);
  }

  async open(address, form?) {
    const local = String(address).replace(new RegExp(`^${PUBLIC_URL}`), this.origin);
    const page = await super.open(local, form);
    return page.leadsTo?.origin === PUBLIC_URL ? this.open(page.leadsTo) : page;
  }
}

export function tokenRequest(server, client, form) {
  return server.anonymous.post('/acme/auth/token', new URLSearchParams({ ...client, ...form }));
}

/** A client's authorization request at Acme. `exchange` redeems the code that a page leads to. */
export function clientRequest(server, client, parameters) {
  const code_verifier = randomBytes(32).toString('base64url');
  const query = new URLSearchParams({
    client_id: client.client_id,
    redirect_uri: CALLBACK,
    response_type: 'code',
    code_challenge: createHash('sha256').update(code_verifier).digest('base64url'),
    code_challenge_method: 'S256',
    ...parameters,
  });
  function exchange({ leadsTo, title }) {
    const code = leadsTo?.searchParams.get('code');
    if (!code) throw new Error(`No code came: ${leadsTo ?? title}`);
    const form = { grant_type: 'authorization_code', code, code_verifier, redirect_uri: CALLBACK };
    return ok(tokenRequest(server, client, form));
  }
  return { url: `/acme/auth/authorize?${query}`, exchange };
}
