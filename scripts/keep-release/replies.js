import { ok } from '../../test/support/client.js';

/** Words for people, which a later release may put differently. */
const withoutWording = (rows) => rows.map((row) => ({ ...row, description: undefined }));

/** What the release's API shows of its data, by path. A later release has to show no less. */
export async function recordReplies(admin, { applicationId, users }) {
  const replies = {};
  const read = async (path, trim = (data) => data) =>
    (replies[path] = trim(await ok(admin.get(path))));
  const readAll = async (base, parts) => {
    for (const part of parts) await read(`${base}/${part}`);
  };
  const readEach = async (base, parts) => {
    for (const { id } of await read(base)) await readAll(`${base}/${id}`, parts);
  };
  const [operator, tenant] = ['/api/admin', `/api/v1/applications/${applicationId}`];

  for (const slug of ['acme', 'globex', 'initech']) await read(`${operator}/organizations/${slug}`);
  for (const slug of ['notes', 'forum']) await read(`${operator}/applications/${slug}`);
  await readAll(`${operator}/organizations/acme`, ['keys', 'connections', 'user-imports']);
  await read(`${operator}/organizations/acme/users?per_page=100`);
  await readAll(`${operator}/applications/notes`, ['roles', 'permissions', 'claims']);
  await readAll('/acme/.well-known', ['openid-configuration', 'jwks.json']);
  await readAll(tenant, ['api-keys', 'policies', 'invitations', 'role-assignments', 'roles']);
  await readEach(`${tenant}/teams`, ['members', 'roles']);
  await readEach(`${tenant}/webhooks`, ['deliveries']);
  await read(`${operator}/sso-clients`);
  for (const { id } of await read(`${tenant}/oidc/clients`))
    await read(`${operator}/clients/${id}/secrets`);
  for (const { id } of Object.values(users)) {
    await readAll(`${operator}/users/${id}`, ['roles', 'identities', '2fa/status']);
    await read(`${operator}/sessions?user_id=${id}`);
    await read(`${operator}/applications/notes/claims/users/${id}`);
    await read(`${tenant}/users/${id}/attributes`);
  }
  await read(`${operator}/config`, withoutWording);
  await read(`${operator}/audit?limit=500`, withoutWording);
  return replies;
}
