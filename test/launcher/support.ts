import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';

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
