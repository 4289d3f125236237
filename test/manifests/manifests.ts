import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';

/** A manifest with something in every array of configuration. */
export function shop(name = unique('shop')) {
  const [organization_slug, application_slug] = [name, `${name}-crm`];
  const app = { application_slug };
  return {
    version: '1.0',
    organizations: [
      {
        name: 'Shop',
        slug: name,
        allowed_email_domains: ['Example.COM'],
        branding: { primary_color: '#112233' },
        dynamic_registration_application_slug: application_slug,
      },
    ],
    applications: [
      {
        name: 'CRM',
        slug: application_slug,
        organization_slug,
        settings: { custom_scopes: ['deals'], magic_link_url: null },
      },
    ],
    clients: [
      {
        ...app,
        name: 'Web',
        redirect_uris: ['https://crm.example/cb'],
        allowed_scopes: ['openid', 'deals'],
      },
      {
        ...app,
        name: 'Job',
        client_id: `${name}-job`,
        allowed_grant_types: ['client_credentials'],
        branding: { company_name: 'Jobs' },
      },
    ],
    permissions: [
      { ...app, name: 'Read deals', slug: 'deals:read' },
      { ...app, name: 'deals:write' },
    ],
    roles: [
      { ...app, name: 'Sales Manager', assignable_by_organizations: true },
      { ...app, name: 'Viewer', is_system: true },
    ],
    role_permission_mappings: [
      { ...app, role_slug: 'sales-manager', permission_slugs: ['deals:write', 'deals:read'] },
      { ...app, role_slug: 'viewer', permission_slugs: ['deals:read'] },
    ],
    claim_definitions: [{ ...app, claim_name: 'seats', claim_type: 'number' }],
  };
}

export function withUser(manifest, fields = {}) {
  const link = { organization_slug: manifest.organizations[0].slug, email: 'Ada@Example.com' };
  const app = { application_slug: manifest.applications[0].slug };
  return {
    ...manifest,
    users: [{ ...link, given_name: 'Ada', email_verified: true, ...fields }],
    user_role_assignments: [
      { ...link, ...app, role_slug: 'sales-manager', expires_at: '2099-01-01' },
    ],
    user_claim_values: [{ ...link, ...app, claim_name: 'seats', value: 5 }],
  };
}

export const send = (operator, manifest, mode = 'merge', more = {}) =>
  operator.post('import', { manifest: { version: '1.0', ...manifest }, mode, ...more });

export const apply = (...request) => ok(send(...request));

/** An operator API key, at `/api/admin`. */
export async function operatorKey(doorwell, permissions) {
  const admin = await doorwell.admin();
  const { id } = await ok(admin.get('applications/doorwell'));
  const { key } = await ok(admin.post(`/api/v1/applications/${id}/api-keys`, { permissions }));
  return Object.assign(doorwell.anonymous.at('/api/admin').bearer(key), { key });
}
