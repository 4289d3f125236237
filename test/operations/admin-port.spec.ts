import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { RouteTable } from '../../src/core/routing/index.js';
import { Cli } from '../support/cli.js';
import { ok } from '../support/client.js';
import { Doorwell, useAdminPort } from '../support/doorwell.js';
import { ADMIN, freePort } from '../support/stores.js';

const METRICS_TOKEN = 'a-token-for-prometheus';
const TOOLS = 'https://tools.example.com';
const NO_SUCH_ROUTE = '404 RESOURCE_NOT_FOUND There is no such route.';

const doorwell = useAdminPort({ METRICS_TOKEN, ADMIN_CORS_ORIGINS: TOOLS });
let app, user, builtIn, routes, operatorKey;

const onPublic = (client) => client.on({ url: doorwell.env.PUBLIC_URL });

beforeAll(async () => {
  app = await doorwell.newApp();
  user = await app.newUser();
  routes = doorwell.get(RouteTable).routes;
  builtIn = await ok(app.admin.get('applications/doorwell'));
  const keys = `/api/v1/applications/${builtIn.id}/api-keys`;
  operatorKey = (await ok(app.admin.post(keys, { permissions: ['*:*'] }))).key;
});

/** How each route answers, by its name. */
async function outcomes(chosen, client, values = {}) {
  expect(chosen.length).toBeGreaterThan(20);
  const ids = { applicationId: app.id, appId: app.id, userId: user.id, ...values };
  const found = {};
  for (const { method, path } of chosen) {
    const filled = path.replace(/:(\w+)/g, (_, name) => ids[name] ?? randomUUID());
    const { status, body } = await client.send(method, filled, method === 'GET' ? undefined : {});
    found[`${method} ${path}`] = [status, body.error?.code ?? body.error, body.error?.message]
      .filter(Boolean)
      .join(' ');
  }
  return found;
}

const other = (found, expected) => Object.entries(found).filter(([, how]) => how !== expected);

/** By who may call a route, by its heading in Swagger UI, or by its controller. Not by its path. */
function isOfOperators({ spec, controller: { constructor } }) {
  const tags = Reflect.getMetadata('swagger/apiUseTags', constructor) ?? [];
  if (spec.access.kind === 'tenant') return false;
  return (
    spec.access.kind === 'operator' ||
    tags.some((tag) => tag.startsWith('Operator')) ||
    /^(Dashboard|Metrics|Setup)/.test(constructor.name)
  );
}

test('no route of operators answers on the public port, whatever its caller sends', async () => {
  const chosen = routes.filter(isOfOperators);
  expect(chosen.length).toBeGreaterThan(100);
  const { host, port } = new URL(doorwell.url);
  const claims = { 'x-forwarded-host': host, 'x-forwarded-port': port, forwarded: `host=${host}` };
  for (const client of [app.admin.with(claims), doorwell.anonymous.bearer(operatorKey)])
    expect(other(await outcomes(chosen, onPublic(client)), NO_SUCH_ROUTE)).toEqual([]);

  const onAdminPort = await outcomes(chosen, doorwell.anonymous);
  expect(other(onAdminPort, NO_SUCH_ROUTE)).toHaveLength(chosen.length);
});

test.each([
  '/docs',
  '/docs/',
  '/docs/index.html',
  '/docs/openapi.json',
  '/docs/swagger-ui-init.js',
  '/docs/swagger-ui.css',
  '/%64ocs/openapi.json',
  '/metrics?x',
  '/api/%61dmin/metadata',
  '/dashboard/users',
  '/doorwell-admin',
  'http://localhost/api/admin/metadata',
])('%s is only on the admin port, even with its Host header', async (path) => {
  const headers = { host: new URL(doorwell.url).host, authorization: `Bearer ${METRICS_TOKEN}` };
  const statusAt = async (port, method) => {
    const request = http.request({ host: '127.0.0.1', port, method, path, headers }).end();
    return (await once(request, 'response'))[0].resume().statusCode;
  };
  expect(await statusAt(doorwell.env.ADMIN_PORT, 'GET')).toBeLessThan(400);
  for (const method of ['GET', 'HEAD']) expect(await statusAt(doorwell.env.PORT, method)).toBe(404);
});

test("the operators' organization is as unknown on the public port as any other name", async () => {
  const chosen = routes.filter(({ path }) => path.includes(':orgSlug'));
  const visitor = onPublic(doorwell.anonymous);
  const unknown = await outcomes(chosen, visitor, { orgSlug: 'nobody' });
  expect(await outcomes(chosen, visitor, { orgSlug: 'doorwell-admin' })).toEqual(unknown);
  expect(await outcomes(chosen, doorwell.anonymous, { orgSlug: 'doorwell-admin' })).not.toEqual(
    unknown,
  );
});

test("the tenant API takes no operator's credential on the public port", async () => {
  const chosen = routes.filter(({ spec }) => spec.access.kind === 'tenant');
  const refusal =
    "403 AUTHZ_INSUFFICIENT_PERMISSIONS An operator's credential is accepted only at ADMIN_URL.";
  const withKey = onPublic(doorwell.anonymous.bearer(operatorKey));
  for (const client of [onPublic(app.admin), withKey])
    expect(other(await outcomes(chosen, client), refusal)).toEqual([]);
  expect(await withKey.get(`/api/v1/applications/${builtIn.id}/roles`)).toBeRefused(
    404,
    'APPLICATION_NOT_FOUND',
  );
  await ok(app.operator.get('roles'));
});

test('users, back ends and probes have the public port as ever', async () => {
  const { PUBLIC_URL } = doorwell.env;
  expect(app.issuer).toBe(`${PUBLIC_URL}/${app.slug}`);
  await ok(onPublic(app.public).post('users/login', user));
  await ok(onPublic(app.backend).post('authz/check', { user_id: user.id, permission: 'a:b' }));
  for (const path of ['/health', '/ready'])
    for (const client of [doorwell.anonymous, onPublic(doorwell.anonymous)])
      await ok(client.get(path));
  expect((await onPublic(doorwell.anonymous).get('/')).status).toBe(204);
  expect((await doorwell.anonymous.get('/')).headers.get('location')).toBe('/dashboard');
});

test("each port's pages link to that port, and only the admin port's may use a session", async () => {
  const { PUBLIC_URL, ADMIN_URL } = doorwell.env;
  const pathOf = async (client) => JSON.stringify((await client.get('roles')).body);
  expect(await pathOf(app.operator)).toContain(`"${ADMIN_URL}${app.path}/roles`);
  expect(await pathOf(onPublic(app.backend))).toContain(`"${PUBLIC_URL}${app.path}/roles`);

  const rename = (origin) =>
    app.admin.with({ origin }).put(`applications/${app.id}`, { name: 'N' });
  const refused = await rename(PUBLIC_URL);
  expect(refused).toBeRefused(419, 'CSRF_TOKEN_MISMATCH');
  expect(refused.body.error.message).toContain(`${ADMIN_URL} (ADMIN_URL)`);
  await ok(rename(ADMIN_URL));

  const allowed = async (client) =>
    (await client.with({ origin: TOOLS }).send('OPTIONS', '/api/admin/users')).headers.get(
      'access-control-allow-origin',
    );
  expect([await allowed(doorwell.anonymous), await allowed(onPublic(doorwell.anonymous))]).toEqual([
    TOOLS,
    null,
  ]);
});

test('the command line signs in at the admin port, and its tokens are no use at the other', async () => {
  const lost = await new Cli().run(`login --no-browser --server ${doorwell.env.PUBLIC_URL}`);
  expect(lost).toMatchObject({ code: 4, stderr: expect.stringContaining('ADMIN_URL as --server') });

  const cli = await new Cli().login(doorwell);
  expect(await cli.text('whoami')).toContain(ADMIN.email);
  const login = JSON.parse(cli.read('.doorwell/credentials.json')).servers[doorwell.url];

  // These addresses name no organization, and find it by the token or the client.
  const holder = doorwell.anonymous.bearer(login.access_token);
  expect((await onPublic(holder).get('/oidc/userinfo')).status).toBe(401);
  await ok(holder.get('/oidc/userinfo'));
  const { client_id, refresh_token } = login;
  const refresh = new URLSearchParams({ grant_type: 'refresh_token', client_id, refresh_token });
  const refused = await onPublic(doorwell.anonymous).post('/oidc/token', refresh);
  expect(refused.body.error).toBe('invalid_client');
  await ok(doorwell.anonymous.post('/oidc/token', refresh));
  const discovery = `/api/.well-known/openid-configuration?application_id=${builtIn.id}`;
  expect((await onPublic(doorwell.anonymous).get(discovery)).status).toBe(404);
  expect((await ok(doorwell.anonymous.get(discovery))).issuer).toBe(
    `${doorwell.url}/doorwell-admin`,
  );
});

describe('another server', () => {
  const second = new Doorwell();
  afterAll(() => second.stop());

  test('does not start on an admin port that is taken', async () => {
    const { ADMIN_PORT } = doorwell.env;
    await expect(second.start({ ADMIN_PORT })).rejects.toThrow(
      `Cannot listen on ADMIN_HOST 127.0.0.1, ADMIN_PORT ${ADMIN_PORT}: EADDRINUSE`,
    );
  });

  test('sends Secure cookies and HSTS only from the port whose origin is https', async () => {
    const ADMIN_PORT = String(await freePort());
    await second.start({ ADMIN_PORT, PUBLIC_URL: 'https://auth.example.com' });
    const secured = async (port) => {
      const { headers } = await fetch(`http://127.0.0.1:${port}/default/auth/sign-in`);
      return [/Secure/.test(headers.getSetCookie()[0]), headers.has('strict-transport-security')];
    };
    expect([await secured(second.port), await secured(ADMIN_PORT)]).toEqual([
      [true, true],
      [false, false],
    ]);
  });
});
