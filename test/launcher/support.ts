import { createDecipheriv, createHmac } from 'node:crypto';
import { encryptForLaravel } from '../../src/sso/launcher/tokens/laravel-encrypter.js';
import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { Visitor } from '../support/visitor.js';

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

export function newSsoClient(app, fields = {}) {
  return ok(
    app.admin.post('sso-clients', {
      name: unique('Wiki'),
      redirect_url: 'https://wiki.example.com/sso',
      application_id: app.id,
      is_sso: true,
      ...fields,
    }),
  );
}

/** Sends fields as multipart. A Buffer is sent as a file that claims to be a PNG. */
export async function sendMultipart(client, method, path, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (Buffer.isBuffer(value)) body.set(name, new File([value], 'a.png', { type: 'image/png' }));
    else body.set(name, value);
  }
  const response = await fetch(`${client.base}/${path}`, {
    method,
    body,
    headers: {
      cookie: [...client.jar].map((pair) => pair.join('=')).join('; '),
      'x-xsrf-token': client.jar.get('XSRF-TOKEN'),
    },
  });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

/** The audit entries of one type about a client, oldest first. */
export function auditOf(doorwell, client, type) {
  return doorwell.sql(
    `SELECT actor_id, user_id, ip_address, organization_id, metadata FROM audit_entries
     WHERE type = $1 AND metadata->>'id' = $2 ORDER BY created_at`,
    [`sso_client.${type}`, client.id],
  );
}

/** A browser that is signed in at the application's organization. */
export async function signedInVisitor(app, user) {
  const visitor = new Visitor(new URL(app.issuer).origin);
  await visitor.goThrough(`${app.issuer}/apps`, user);
  return visitor;
}

export async function launch(visitor, client) {
  const { leadsTo, status } = await visitor.open(`/apps/${client.id}/landing`);
  if (!leadsTo) throw new Error(`The launch ended with ${status}`);
  return leadsTo.searchParams.get('token');
}

export function verify(doorwell, token, client?) {
  const query = client ? `?client_id=${client.client_id}` : '';
  return doorwell.anonymous.bearer(token).get(`/api/v1/sso/verify${query}`);
}

/** Throws unless the secret is the token's key. */
export function payloadOf(token, secret) {
  const { iv, value, mac } = JSON.parse(atob(token));
  if (
    mac !==
    createHmac('sha256', secret)
      .update(iv + value)
      .digest('hex')
  )
    throw new Error('Bad MAC');
  const decipher = createDecipheriv('aes-256-cbc', secret, Buffer.from(iv, 'base64'));
  return JSON.parse(decipher.update(value, 'base64', 'utf8') + decipher.final('utf8'));
}

/** What anyone who holds the secret can make: the token again, with some fields changed. */
export function remade(token, secret, changes = {}) {
  const payload = JSON.stringify({ ...payloadOf(token, secret), ...changes });
  return encryptForLaravel(payload, Buffer.from(secret));
}

/** Flips one bit of the IV, which in CBC flips one of the payload and leaves it readable. */
export function tampered(token) {
  const envelope = JSON.parse(atob(token));
  const iv = Buffer.from(envelope.iv, 'base64');
  iv[3] ^= 1;
  return btoa(JSON.stringify({ ...envelope, iv: iv.toString('base64') }));
}
