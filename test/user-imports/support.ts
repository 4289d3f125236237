import bcrypt from 'bcrypt';
import { eventually, ok } from '../support/client.js';

export const OLD_PASSWORD = 'old pässword';
export const BCRYPT = bcrypt.hashSync(OLD_PASSWORD, 4);

export const importsOf = (app, operator = app.admin) =>
  operator.at(`/api/admin/organizations/${app.organizationId}/user-imports`);

/** @param parts in order. A Buffer is a file. */
export async function sendParts(client, parts) {
  const form = new FormData();
  for (const [name, value] of Object.entries(parts))
    form.set(name, Buffer.isBuffer(value) ? new File([value], 'users') : value);
  const encoded = new Response(form);
  return client
    .with({ 'content-type': encoded.headers.get('content-type') })
    .post(client.base, await encoded.blob());
}

/** @param content text, bytes, or a value to write as JSON */
export function upload(app, content, options = {}, operator = app.admin) {
  const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
  const file = Buffer.from(isRaw ? content : JSON.stringify(content, null, 1));
  return sendParts(importsOf(app, operator), { ...options, file });
}

/** The import once it has ended, with its first hundred `errors`. */
export async function ended(app, { id }, operator = app.admin) {
  const imports = importsOf(app, operator);
  const job = await eventually(async () => {
    const current = await ok(imports.get(id));
    return current.status !== 'running' && current;
  }, 100_000);
  return { ...job, errors: await ok(imports.get(`${id}/errors?per_page=100`)) };
}

export const imported = async (app, content, options = {}) =>
  ended(app, await ok(upload(app, content, options)));

export const countsOf = ({ created, updated, skipped, failed }) => [
  created,
  updated,
  skipped,
  failed,
];

export async function userAt(app, email) {
  const query = new URLSearchParams({ email });
  return (await ok(app.admin.get(`organizations/${app.organizationId}/users?${query}`)))[0];
}

export const manyUsers = (count) =>
  [
    'id,email,password',
    ...Array.from({ length: count }, (_, n) => `${n},u${n}@example.com,${BCRYPT}`),
  ].join('\n');
