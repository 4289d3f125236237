import { randomUUID } from 'node:crypto';
import { RouteTable } from '../../src/core/routing/index.js';
import { applicationTag, organizationTag } from '../../src/core/tenancy/index.js';
import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { expectedOutcomes, permissionsOf, ROLES, RULES } from '../support/operator-rules.js';
import { builtInOf, clientOf } from '../support/operators.js';

const WALK_TIMEOUT_MS = 120_000;

const doorwell = useDoorwell();
let admin, routes, tenant, other, builtIn;

/** An application and its home, with a user, a session and a client for requests to name. */
class Target {
  constructor({ id, organizationId }) {
    Object.assign(this, { id, organizationId });
  }

  /** Undoes whatever an allowed request may have done. */
  async reset({ client = true } = {}) {
    const { id, organizationId } = this;
    [this.userId, this.sessionId] = [randomUUID(), randomUUID()];
    await doorwell.sql(
      `WITH home AS (UPDATE organizations SET status = 'active' WHERE id = $2),
         app AS (UPDATE applications SET status = 'active', closed_from = NULL WHERE id = $1),
         account AS (INSERT INTO users (id, organization_id, email) VALUES ($3, $2, $5))
       INSERT INTO sessions (id, kind, user_id, organization_id, application_id, method, amr,
                             remember_me, authenticated_at, expires_at)
       VALUES ($4, 'api', $3, $2, $1, 'password', '{pwd}', false, now(), now() + interval '1 day')`,
      [id, organizationId, this.userId, this.sessionId, `${unique('user')}@example.com`],
      [applicationTag(id), organizationTag(organizationId)],
    );
    if (client) this.clientId = (await ok(admin.post('clients', clientOf(this)))).id;
    return this;
  }

  /** Any other id names nothing, which is found out only after the caller has been judged. */
  pathOf({ path }) {
    if (path.endsWith('/export/roles')) return `${path}?application_id=${this.id}`;
    if (/\/export\/(users|clients|audit)$/.test(path))
      return `${path}?organization_id=${this.organizationId}`;
    const ids = {
      applications: this.id,
      organizations: this.organizationId,
      organization: this.organizationId,
      users: this.userId,
      sessions: this.sessionId,
      clients: this.clientId,
      'oidc-clients': this.clientId,
    };
    return path.replace(
      /([^/]+)\/:\w+/g,
      (_, parent) => `${parent}/${ids[parent] ?? randomUUID()}`,
    );
  }

  /** Empty, unless the caller is judged only once the body has been read. */
  bodyOf({ method, path }) {
    if (method === 'GET') return undefined;
    if (method === 'POST' && /[/-]clients$/.test(path)) return clientOf(this);
    if (path === '/api/admin/applications')
      return { name: unique('app'), organization_id: this.organizationId };
    return {};
  }
}

beforeAll(async () => {
  admin = await doorwell.admin();
  routes = doorwell
    .get(RouteTable)
    .routes.filter(({ spec }) => ['tenant', 'operator'].includes(spec.access.kind))
    .map(({ method, path }) => {
      const name = `${method} ${path.replace(/:\w+/g, ':')}`;
      return { method, path, name, rule: RULES.get(name) };
    });
  tenant = await new Target(await doorwell.newApp()).reset();
  builtIn = await new Target(await builtInOf(admin)).reset();
  other = await doorwell.newApp();
});

const TARGET_NOT_FOUND = /^There is no such (organization|application|user|client|session)\.$/;

function outcomeOf({ status, body: { error } }) {
  if (status === 401 || status === 419 || status >= 500) return `${status} ${error.code}`;
  if (status === 403) return error.code === 'RESOURCE_PROTECTED' ? 'protected' : 'denied';
  return status === 404 && TARGET_NOT_FOUND.test(error.message) ? 'hidden' : 'allowed';
}

/** Calls each route, and lists those whose outcome was not among the expected ones. */
async function surprises(operator, target, chosen, expectedOf) {
  const found = [];
  for (const route of chosen) {
    const reply = await operator.send(route.method, target.pathOf(route), target.bodyOf(route));
    const [outcome, expected] = [outcomeOf(reply), expectedOf(route.rule)];
    if (!expected.includes(outcome))
      found.push(`${route.name}: ${outcome} (${reply.body.error?.message}), not ${expected}`);
    if (route.rule.writes && reply.status < 300)
      await target.reset({ client: route.path.includes('clients/') });
  }
  return found;
}

const ruled = () => routes.filter(({ rule }) => rule);

test('every guarded route has its rule', () => {
  expect(routes.length).toBeGreaterThan(150);
  expect(routes.filter(({ rule }) => !rule).map(({ name }) => name)).toEqual([]);
});

const SCOPES = {
  everywhere: () => undefined,
  organization: () => `org:${tenant.organizationId}`,
  application: () => `app:${tenant.id}`,
  'another organization': () => `org:${other.organizationId}`,
  'another application': () => `app:${other.id}`,
};

describe.each(ROLES)('%s', (role) => {
  test.each(Object.keys(SCOPES))(
    'on every route, with the scope: %s',
    async (scope) => {
      const operator = await doorwell.newOperator([role, SCOPES[scope]()]);
      const expectedOf = (rule) => expectedOutcomes(rule, role, scope);
      expect(await surprises(operator, tenant, ruled(), expectedOf)).toEqual([]);
    },
    WALK_TIMEOUT_MS,
  );
});

test('a list shows a delegated operator their own tenant, and nothing of another', async () => {
  const operator = await doorwell.newOperator(['super-admin', `org:${tenant.organizationId}`]);
  const stranger = await doorwell.newOperator(['super-admin', `org:${other.organizationId}`]);
  for (const list of ['organizations', 'applications', 'clients', 'sessions', 'audit']) {
    const textFor = async (caller) => JSON.stringify(await ok(caller.get(list)));
    expect(await textFor(operator)).toContain(tenant.organizationId);
    expect(await textFor(operator)).not.toContain(other.organizationId);
    expect(await textFor(stranger)).not.toContain(tenant.organizationId);
  }
});

describe('no route writes to Doorwell itself for', () => {
  const keyWith = async (permissions) => {
    const path = `/api/v1/applications/${builtIn.id}/api-keys`;
    return doorwell.anonymous.bearer((await ok(admin.post(path, { permissions }))).key);
  };
  const callers = {
    'all the lesser roles together': () => doorwell.newOperator(...ROLES.slice(1)),
    'a super-admin who is delegated to it': () =>
      doorwell.newOperator(
        ['super-admin', `org:${builtIn.organizationId}`],
        ['super-admin', `app:${builtIn.id}`],
      ),
    'a key with every permission': () => keyWith(permissionsOf('super-admin')),
  };

  test.each(Object.keys(callers))(
    '%s',
    async (name) => {
      const writes = ruled().filter(
        ({ rule }) => rule.writes && ['organization', 'application', 'home'].includes(rule.over),
      );
      const lacks = ({ needs }) =>
        name.includes('lesser') &&
        needs.some((need) => ['key:rotate', 'import:write'].includes(need));
      const expectedOf = (rule) => [lacks(rule) ? 'denied' : 'protected'];
      expect(await surprises(await callers[name](), builtIn, writes, expectedOf)).toEqual([]);
    },
    WALK_TIMEOUT_MS,
  );
});
