// Ways for a lesser operator to become a greater one that take more than one route's permission.
// Direct writes to the admin organization, on every route, are in the matrix.
import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  atApplication,
  builtInOf,
  clientOf,
  DENIED,
  INVALID,
  newRole,
  NOT_FOUND,
  PROTECTED,
  TAKEN,
} from '../support/operators.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
let admin, builtIn, app, other, puppet, orgManager, appManager, appAdmin, orgAdmin;

beforeAll(async () => {
  admin = await doorwell.admin();
  builtIn = await builtInOf(admin);
  [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
  puppet = await app.newUser();
  orgManager = await doorwell.newOperator('org-manager');
  appManager = await doorwell.newOperator('app-manager');
  appAdmin = await doorwell.newOperator(['super-admin', `app:${app.id}`]);
  orgAdmin = await doorwell.newOperator(['super-admin', `org:${app.organizationId}`]);
});

const CANNOT_HAND_OUT = [...DENIED, 'cannot hand out'];
const assign = (operator, { id }, roleId, scope?) =>
  operator.post(`users/${id}/roles`, { roleId, scope });

describe('by getting an operator role', () => {
  test('for oneself, or a wider scope for the one that one has', async () => {
    const superAdmin = builtIn.roles['super-admin'];
    expect(await assign(orgManager, orgManager.account, superAdmin)).toBeRefused(...PROTECTED);
    expect(await assign(orgAdmin, orgAdmin.account, superAdmin)).toBeRefused(404, 'USER_NOT_FOUND');
  });

  test("for a tenant's user whose password one can set", async () => {
    const superAdmin = builtIn.roles['super-admin'];
    expect(await assign(orgManager, puppet, superAdmin)).toBeRefused(...PROTECTED);
    expect(await assign(orgAdmin, puppet, superAdmin)).toBeRefused(...NOT_FOUND, 'no such role');
    expect(await assign(admin, puppet, superAdmin)).toBeRefused(...NOT_FOUND, 'not offered');
  });

  test('that a super-admin has marked as assignable by organizations', async () => {
    const fields = { name: 'Helper', assignable_by_organizations: true };
    const { id } = await ok(atApplication(admin, builtIn).post('roles', fields));
    expect(await assign(orgAdmin, puppet, id)).toBeRefused(...NOT_FOUND, 'no such role');
    expect(await assign(orgManager, orgManager.account, id)).toBeRefused(...PROTECTED);
  });

  test('by its name, in an application that one manages', async () => {
    const role = await ok(atApplication(orgAdmin, app).post('roles', { name: 'Super admin' }));
    expect(role.slug).toBe('super-admin');
    expect(await assign(admin, orgAdmin.account, role.id)).toBeRefused(...NOT_FOUND, 'not offered');
    await ok(assign(orgAdmin, puppet, role.id));
    expect(await puppet.client.get('/api/admin/config')).toBeRefused(401, 'AUTH_TOKEN_INVALID');
    expect(await atApplication(admin, builtIn).post('roles', { name: 'Admin' })).toBeRefused(
      ...TAKEN,
    );
  });

  test('by joining an unscoped role that is weak to a scoped one that is strong', async () => {
    const mixed = await doorwell.newOperator('auditor', [
      'super-admin',
      `org:${app.organizationId}`,
    ]);
    await ok(mixed.put(`applications/${app.id}`, {}));
    expect(await mixed.put(`applications/${other.id}`, {})).toBeRefused(...DENIED, 'app:update');
    expect(await mixed.put('config/session_ttl', { value: 99 })).toBeRefused(...DENIED);
    expect(await assign(mixed, mixed.account, builtIn.roles.support)).toBeRefused(...DENIED);
  });
});

describe('by passing for Doorwell itself', () => {
  test('with its slugs', async () => {
    const create = (operator, kind, slug) => operator.post(kind, { name: 'Twin', slug });
    expect(await create(orgManager, 'organizations', 'doorwell-admin')).toBeRefused(...TAKEN);
    expect(await create(appManager, 'applications', 'doorwell')).toBeRefused(...TAKEN);
    const { issuer } = await ok(create(appManager, 'applications', 'doorwell-admin'));
    expect(issuer).toMatch(/\/doorwell-admin-\w+$/);
  });

  test('with a client that joins it to a tenant, in either direction', async () => {
    for (const operator of [appManager, admin]) {
      for (const [application, { organizationId }] of [
        [app, builtIn],
        [builtIn, app],
      ]) {
        const client = clientOf(application, { organization_id: organizationId });
        expect(await operator.post('clients', client)).toBeRefused(...PROTECTED);
      }
    }
  });

  test('with a client that registers itself', async () => {
    const open = (operator, { organizationId }, { id }) =>
      operator.put(`organizations/${organizationId}`, { dynamic_registration_application_id: id });
    expect(await open(orgManager, app, app)).toBeRefused(...DENIED, 'client:create');
    expect(await open(orgAdmin, app, other)).toBeRefused(...INVALID, 'names no application');
    expect(await open(admin, app, builtIn)).toBeRefused(...PROTECTED);
    expect(await open(admin, builtIn, builtIn)).toBeRefused(...PROTECTED);
  });

  test('with a key of their own application that lists operator permissions', async () => {
    const permissions = ['config:write', 'config:read', '*:*'];
    const { key } = await ok(orgAdmin.post(`${app.path}/api-keys`, { permissions }));
    expect(await doorwell.anonymous.bearer(key).get('/api/admin/config')).toBeRefused(
      401,
      'AUTH_INVALID_API_KEY',
    );
  });
});

describe("by way of the tenant API's own permissions", () => {
  test('put into a role by someone who has no right over users', async () => {
    const role = await newRole(app);
    const api = atApplication(appManager, app);
    for (const name of ['accounts:manage', 'api_keys:*', 'roles:manage']) {
      const { id: permissionId } = await ok(api.post('permissions', { name }));
      for (const operator of [appManager, appAdmin]) {
        const reply = await atApplication(operator, app).post(`roles/${role.id}/permissions`, {
          permissionId,
        });
        expect(reply).toBeRefused(...CANNOT_HAND_OUT);
      }
      expect(await api.put(`permissions/${permissionId}`, { slug: 'a:b' })).toBeRefused(
        ...INVALID,
        'slug',
      );
    }
    expect(await ok(api.get(`roles/${role.id}/permissions`))).toEqual([]);
  });

  test('as a wildcard, once wildcards open that API', async () => {
    const wide = await doorwell.newApp({ settings: { wildcards_open_api: true } });
    const api = atApplication(appManager, wide);
    const { id: permissionId } = await ok(api.post('permissions', { name: '*:*' }));
    expect(
      await api.post(`roles/${(await newRole(wide)).id}/permissions`, { permissionId }),
    ).toBeRefused(...CANNOT_HAND_OUT);
  });

  test('assigned by someone who does not hold them, directly or through a team', async () => {
    const role_id = (await newRole(app, ['api_keys:manage'])).id;
    const newTeam = () => ok(app.backend.post('teams', { name: unique('team') }));
    const [strong, weak] = [await newTeam(), await newTeam()];
    await ok(app.backend.post(`teams/${strong.id}/roles`, { role_id }));

    expect(await assign(orgManager, puppet, role_id)).toBeRefused(...CANNOT_HAND_OUT);
    for (const api of [orgManager.at(app.path), appAdmin.at(app.path)]) {
      for (const reply of [
        await api.post(`users/${puppet.id}/roles`, { role_id }),
        await api.post(`teams/${strong.id}/members`, { user_id: puppet.id }),
        await api.post(`teams/${weak.id}/roles`, { role_id }),
      ]) {
        expect(reply).toBeRefused(...CANNOT_HAND_OUT);
      }
    }
    // With a scope the role may be given, because it then opens nothing.
    await ok(assign(orgManager, puppet, role_id, `org:${app.organizationId}`));
    expect(await puppet.client.post('api-keys')).toBeRefused(...DENIED, 'api_keys:manage');
  });
});

describe("by getting at an organization's users", () => {
  test.each([
    { magic_link_url: 'https://elsewhere.example/' },
    { password_reset_url: 'https://elsewhere.example/' },
    { email_verification_url: 'https://elsewhere.example/' },
    { allowed_redirect_urls: ['https://elsewhere.example/'] },
    { passkey_rp_id: 'elsewhere.example' },
    { passkey_origins: ['https://elsewhere.example'] },
    { wildcards_open_api: true },
  ])('with the setting %j', async (settings) => {
    for (const operator of [appManager, appAdmin]) {
      const reply = await operator.put(`applications/${app.id}`, { settings });
      expect(reply).toBeRefused(...DENIED, 'user:update');
    }
    expect((await ok(admin.get(`applications/${app.id}`))).settings).not.toMatchObject(settings);
  });

  test.each(['oidc:manage', 'webhooks:manage'])(
    'with a role that has %s, given to an account of their own',
    async (permission) => {
      const role_id = (await newRole(app, [permission])).id;
      const give = (operator) => operator.post(`${app.path}/users/${puppet.id}/roles`, { role_id });
      expect(await give(appAdmin)).toBeRefused(...CANNOT_HAND_OUT);
      await ok(give(orgAdmin));
    },
  );

  test("with a client of one's own application in their organization", async () => {
    const offer = clientOf(app, { organization_id: other.organizationId });
    for (const operator of [appAdmin, orgAdmin])
      expect(await operator.post('clients', offer)).toBeRefused(...NOT_FOUND, 'organization');
  });

  test("by naming them under one's own organization or application", async () => {
    const { id } = await other.register();
    const api = atApplication(orgAdmin, app);
    const claim = await ok(api.post('claims', { claim_name: 'plan', claim_type: 'string' }));
    await TestParty.offer(doorwell, app, other);
    for (const reply of [
      await orgAdmin.get(`organizations/${app.organizationId}/users/${id}/roles`),
      await orgAdmin.post(`${app.path}/users/${id}/change-email`, { email: 'me@example.com' }),
      await orgAdmin.post(`${app.path}/users/${appManager.account.id}/suspend`),
      await api.put(`claims/${claim.id}/users/${id}`, { value: 'gold' }),
    ]) {
      expect(reply).toBeRefused(404, 'USER_NOT_FOUND');
    }
  });
});

describe("by a customer's operator, in the vendor's application", () => {
  let customer, buyer, customerAdmin, role;

  beforeAll(async () => {
    customer = await doorwell.newApp();
    await TestParty.offer(doorwell, app, customer);
    buyer = await customer.register();
    customerAdmin = await doorwell.newOperator(['super-admin', `org:${customer.organizationId}`]);
    role = await newRole(app, ['crm:admin'], { assignable_by_organizations: true });
  });

  test("with no scope, or another customer's", async () => {
    const [own, foreign] = [customer, other].map((of) => `org:${of.organizationId}`);
    expect(await assign(customerAdmin, buyer, role.id, foreign)).toBeRefused(...INVALID, own);
    await ok(assign(customerAdmin, buyer, role.id, null));
    const can = (scope) => app.can(buyer.id, 'crm:admin', { scope });
    expect([await can(own), await can(foreign), await can(null)]).toEqual([true, false, false]);
  });

  test('by marking a role, setting a claim, or using its tenant API', async () => {
    const api = atApplication(customerAdmin, app);
    for (const reply of [
      await api.put(`roles/${role.id}`, { assignable_by_organizations: true }),
      await api.put(`claims/${role.id}/users/${buyer.id}`, { value: 'gold' }),
      await customerAdmin.post(`${app.path}/users/${buyer.id}/roles`, { role_id: role.id }),
      await customerAdmin.post(
        'clients',
        clientOf(other, { organization_id: customer.organizationId }),
      ),
    ]) {
      expect(reply).toBeRefused(404, 'APPLICATION_NOT_FOUND');
    }
  });
});

describe('by a roundabout way of assigning', () => {
  const invite = (operator, { organizationId }, offer) =>
    operator.post(`organizations/${organizationId}/users/invite`, {
      email: `${unique('friend')}@example.com`,
      ...offer,
    });

  test('an invitation', async () => {
    const operatorRole = { applicationId: builtIn.id, roleId: builtIn.roles['super-admin'] };
    const apiRole = { applicationId: app.id, roleId: (await newRole(app, ['api_keys:manage'])).id };
    expect(await invite(orgManager, builtIn, { roles: [operatorRole] })).toBeRefused(...PROTECTED);
    expect(await invite(orgManager, app, { roles: [operatorRole] })).toBeRefused(...PROTECTED);
    expect(await invite(orgManager, app, { roles: [apiRole] })).toBeRefused(...CANNOT_HAND_OUT);
  });

  test('an import, by a key that holds everything', async () => {
    const { key } = await ok(admin.post(`${builtIn.path}/api-keys`, { permissions: ['*:*'] }));
    const assignment = {
      organization_slug: 'doorwell-admin',
      email: orgManager.account.email,
      application_slug: 'doorwell',
      role_slug: 'admin',
    };
    const manifest = { version: '1.0', user_role_assignments: [assignment] };
    expect(
      await doorwell.anonymous.bearer(key).post('/api/admin/import', { mode: 'merge', manifest }),
    ).toBeRefused(...PROTECTED);
    expect(await orgManager.get('config')).toBeRefused(...DENIED, 'config:read');
  });
});

test("an organization's own operator undoes only a suspension of their own", async () => {
  const { organizationId } = await doorwell.newApp();
  const own = await doorwell.newOperator(['org-manager', `org:${organizationId}`]);
  const move = (operator, action) => operator.post(`organizations/${organizationId}/${action}`);
  await ok(move(own, 'suspend'));
  await ok(move(own, 'activate'));

  await ok(move(admin, 'suspend'));
  for (const action of ['activate', 'archive'])
    expect(await move(own, action)).toBeRefused(...DENIED, 'Someone else closed');
  await ok(move(orgManager, 'activate'));
});
