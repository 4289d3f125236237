import { ok } from '../../test/support/client.js';
import { TestApp } from '../../test/support/deployment.js';
import { APP_ORIGIN, CALLBACK } from '../../test/released/browser.js';
import { farFuture } from './lifetimes.js';

/** Acme with its application Notes, a customer to whom Notes is offered, and a suspended tenant. */
export async function addTenants(release, admin) {
  const organization = (name, fields) => ok(admin.post('organizations', { name, ...fields }));
  const acme = await organization('Acme', {
    registration_enabled: true,
    branding: { company_name: 'Äcme & Söhne' },
  });
  const globex = await organization('Globex', { signing_alg: 'ES256', default_locale: 'de' });
  const initech = await organization('Initech', { two_factor_policy: 'required_any' });
  await ok(admin.post(`organizations/${initech.id}/suspend`, { reason: 'Unpaid' }));

  const settings = { passkey_origins: [APP_ORIGIN], custom_scopes: ['notes.sync'] };
  const notes = { name: 'Notes', slug: 'notes', organization_id: acme.id, settings };
  const app = new TestApp(release, await ok(admin.post('applications', notes)), admin);
  app.key = (await ok(app.operator.post('api-keys', { name: 'Back end' }))).key;
  const offer = { application_id: app.id, organization_id: globex.id, redirect_uris: [CALLBACK] };
  await ok(admin.post('clients', { name: 'Notes for Globex', ...offer }));
  return app;
}

/** A manifest with a CAPTCHA cannot be applied as it is, so this comes after the export. */
export function addCaptchaApplication({ admin, organizationId }) {
  const captcha = { provider: 'turnstile', site_key: 'a-site-key', secret_key: 'a-secret-key' };
  const forum = { name: 'Forum', slug: 'forum', organization_id: organizationId };
  return ok(admin.post('applications', { ...forum, settings: { captcha } }));
}

export async function addApiKeys(app) {
  const create = (client, fields) => ok(client.post('api-keys', fields));
  const builtIn = await ok(app.admin.get('applications/doorwell'));
  const checksOnly = await create(app.backend, {
    permissions: ['authz:check'],
    expires_at: farFuture(),
  });
  const revoked = await create(app.backend, { name: 'Leaked' });
  await ok(app.backend.delete(`api-keys/${revoked.id}`));
  const operator = await create(app.admin.at(`/api/v1/applications/${builtIn.id}`), {
    permissions: ['org:read'],
  });
  return { all: app.key, checksOnly: checksOnly.key, revoked: revoked.key, operator: operator.key };
}

/** An operator of Acme alone. */
export async function addDelegate({ admin, organizationId }) {
  const account = { email: 'delegate@acme.example', password: 'minds one tenant only' };
  const { id } = await ok(admin.post('organizations/doorwell-admin/users', account));
  const roles = await ok(admin.get('applications/doorwell/roles'));
  const roleId = roles.find(({ slug }) => slug === 'org-manager').id;
  await ok(admin.post(`users/${id}/roles`, { roleId, scope: `org:${organizationId}` }));
  return account;
}
