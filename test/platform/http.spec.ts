import net from 'node:net';
import { text } from 'node:stream/consumers';
import { ok } from '../support/client.js';
import { PASSWORD } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { ADMIN } from '../support/stores.js';

const doorwell = useDoorwell(
  { ADMIN_CORS_ORIGINS: 'https://tools.example.com' },
  { realHash: true },
);
let app;
beforeAll(async () => {
  app = await doorwell.newApp({ settings: { allowed_origins: ['https://app.example.com'] } });
});

const BAD = [400, 'VALIDATION_INVALID_FORMAT'];
const register = (fields) =>
  app.public.post('users/register', {
    email: 'new@example.com',
    password: PASSWORD,
    name: 'Ada',
    ...fields,
  });
const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

describe('bad input gets a 4xx that names its cause', () => {
  test.each([
    ['{"email":"a@b.co","password":"hunter2', 'not valid JSON'],
    ['{"password":hunter2}', 'not valid JSON'],
    ['[]', 'must be a JSON object'],
    ['null', 'must be a JSON object'],
    ['"text"', 'must be a JSON object'],
    ['{"__proto__":{"admin":true}}', '__proto__'],
  ])('the body %s', async (body, words) => {
    const reply = await app.public.post('users/login', body);
    expect(reply).toBeRefused(...BAD, words);
    expect(JSON.stringify(reply.body)).not.toContain('hunter2');
  });

  test.each([
    [{ name: 7 }, 'name must be a string'],
    [{ name: null }, 'name is required'],
    [{ name: '   ' }, 'name must not be empty'],
    [{ name: 'x'.repeat(256) }, 'name must be at most 255'],
    [{ name: 'a\0b' }, 'name must not contain a NUL'],
    [{ name: '\ud800' }, 'name must be valid Unicode'],
    [{ email: ['a@b.co'] }, 'email must be an email address'],
    [{ email: '"a@b.co"@c.co' }, 'email must be an email address'],
    [{ email: 'a@b.co\r\nBcc: c@d.co' }, 'email must be an email address'],
    [{ metadata: [] }, 'metadata must be an object'],
    [{ metadata: { 'k\0': 1 } }, 'metadata must not contain a NUL'],
    [{ metadata: { big: 'x'.repeat(17_000) } }, 'metadata must be at most 16 KB'],
  ])('case %#: %s', async (fields, words) => {
    const reply = await register(fields);
    expect(reply).toBeRefused(...BAD, words);
    expect(Object.keys(reply.body.error.details)).toEqual(Object.keys(fields));
  });

  test('several bad fields are all named, and an absent body counts as {}', async () => {
    const reply = await app.public.post('users/login');
    expect(reply).toBeRefused(400, 'VALIDATION_MULTIPLE_ERRORS');
    expect(reply.body.error.details).toEqual({
      email: ['email is required'],
      password: ['password is required'],
    });
  });

  test('deep nesting', async () => {
    const body = `{"user_id":"u","permission":"a:b","context":${nested(40_000)}}`;
    expect(await app.backend.post('authz/check', body)).toBeRefused(...BAD, 'more than 32 levels');
  });

  test('a body that is too large, or not JSON', async () => {
    expect(await register({ name: 'x'.repeat(300_000) })).toBeRefused(
      413,
      'PAYLOAD_TOO_LARGE',
      '256 KB',
    );
    expect(
      await app.public.post('users/login', new URLSearchParams({ email: 'a@b.co' })),
    ).toBeRefused(415, 'UNSUPPORTED_MEDIA_TYPE', 'application/json');
  });

  test('URLs', async () => {
    expect(await app.backend.get('users/a%00b/roles')).toBeRefused(...BAD, 'NUL');
    expect(await app.backend.get('users/%E0%A4%A/roles')).toBeRefused(
      ...BAD,
      'not validly encoded',
    );
    expect(await app.backend.get(`users/${'x'.repeat(256)}/roles`)).toBeRefused(
      ...BAD,
      'user_id must be 1 to 255',
    );
    expect(await app.backend.get('roles?search=a&search=b')).toBeRefused(
      ...BAD,
      'search must be a string',
    );
    expect(await app.backend.get('roles?page=0')).toBeRefused(
      ...BAD,
      'page must be a whole number',
    );
    expect(await app.backend.get('roles?page=99999999999999999999')).toBeRefused(
      ...BAD,
      'page must be a whole number',
    );
    expect(await app.backend.get(`roles?search=${'x'.repeat(20_000)}`)).toBeRefused(
      431,
      'HEADERS_TOO_LARGE',
    );
    expect(await app.backend.get('roles/7')).toBeRefused(404, 'RESOURCE_NOT_FOUND', 'no such role');
    expect(await app.backend.get('users/7/profile')).toBeRefused(404, 'USER_NOT_FOUND');
    expect(await app.backend.get('/api/v1/applications/default/roles')).toBeRefused(
      404,
      'APPLICATION_NOT_FOUND',
    );
    expect(await app.backend.get('no/such/route')).toBeRefused(
      404,
      'RESOURCE_NOT_FOUND',
      'no such route',
    );
  });

  test.each(['tomorrow', '2999-02-30', '2999-01-01T25:00Z', 1, '2001-01-01'])(
    'the time %s',
    async (expires_at) => {
      expect(await app.backend.post('api-keys', { expires_at })).toBeRefused(
        ...BAD,
        'expires_at must be',
      );
    },
  );

  test('what is not HTTP', async () => {
    const socket = net.connect(doorwell.port, '127.0.0.1');
    socket.write('NOT HTTP\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400.*VALIDATION_INVALID_FORMAT/s);
  });
});

test.each([
  ['2999-01-02', '2999-01-02T00:00:00.000Z'],
  ['2999-01-02 03:04:05', '2999-01-02T03:04:05.000Z'],
  ['2999-01-02T03:04:05.678+02:00', '2999-01-02T01:04:05.678Z'],
])('the time %s is read as %s', async (sent, stored) => {
  expect((await ok(app.backend.post('api-keys', { expires_at: sent }))).expires_at).toBe(stored);
});

test('extra fields are ignored, and text stays text', async () => {
  const fields = {
    name: `<b>'; DROP TABLE users; -- 🙂`,
    metadata: { constructor: 'x', toString: { a: [1, null] } },
  };
  const user = await ok(register({ ...fields, id: 'mine', email_verified: true }));
  expect(await ok(app.backend.get(`users/${user.id}/profile`))).toMatchObject({
    ...fields,
    email_verified: false,
  });
});

test.each(['/health', '/no-such-page', '/%', '/docs'])(
  '%s carries a request id and security headers',
  async (path) => {
    const { headers, body } = await doorwell.anonymous.get(path);
    expect(headers.get('x-request-id')).toMatch(/^req_\w{20}$/);
    expect(body.error?.request_id ?? headers.get('x-request-id')).toBe(headers.get('x-request-id'));
    expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect(headers.get('x-content-type-options')).toBe('nosniff');
  },
);

test('/health and /ready report the stores', async () => {
  const redis = doorwell.env.REDIS_URL ? 'up' : 'unused';
  expect(await ok(doorwell.anonymous.get('/health'))).toEqual({
    status: 'ok',
    stores: { database: 'up', redis },
  });
  expect(await ok(doorwell.anonymous.get('/ready'))).toEqual({ status: 'ready' });
});

test('a page has counts and links, which keep the query', async () => {
  for (const name of ['paged-a', 'paged-b', 'paged-c']) await app.newRole(['a:b'], { name });
  const path = `${doorwell.url}${app.path}/roles`;
  const { body } = await app.backend.get('roles?search=paged&per_page=2&page=2');
  const counts = { current_page: 2, last_page: 2, per_page: 2, total: 3 };
  const link = (page) => `${path}?search=paged&per_page=2&page=${page}`;
  expect(body).toEqual({
    data: [expect.objectContaining({ name: 'paged-c' })],
    links: { first: link(1), last: link(2), prev: link(1), next: null },
    meta: { ...counts, from: 3, to: 3, path },
    ...counts,
  });
  expect((await app.backend.get('roles?per_page=5000&search=%25')).body.meta).toMatchObject({
    per_page: 100,
    total: 0,
    from: null,
    last_page: 1,
  });
});

describe('CORS', () => {
  const preflight = (client, path, origin) =>
    client
      .with({
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'authorization',
      })
      .send('OPTIONS', path);
  const allowed = ({ headers }) => headers.get('access-control-allow-origin');

  test("follows the application's allowed_origins, for refusals too, and never allows credentials", async () => {
    const origin = 'https://app.example.com';
    const asked = await preflight(app.public, 'users/login', origin);
    expect([asked.status, allowed(asked)]).toEqual([204, origin]);
    expect(asked.headers.get('access-control-allow-headers')).toBe('authorization');
    expect(asked.headers.has('access-control-allow-credentials')).toBe(false);
    expect(allowed(await app.public.with({ origin }).post('users/login', '{'))).toBe(origin);

    expect(
      allowed(await preflight(app.public, 'users/login', 'https://app.example.com.evil.test')),
    ).toBeNull();
    expect(
      allowed(await preflight((await doorwell.newApp()).public, 'users/login', origin)),
    ).toBeNull();
    expect(allowed(await preflight(app.public, '/api/admin/organizations', origin))).toBeNull();
  });

  test('opens the operator API to ADMIN_CORS_ORIGINS, but not the dashboard session', async () => {
    const origin = 'https://tools.example.com';
    expect(allowed(await preflight(app.public, '/api/admin/organizations', origin))).toBe(origin);
    expect(allowed(await preflight(app.public, '/api/dashboard/login', origin))).toBeNull();
  });
});

test('no secret is stored or logged in the clear', async () => {
  const user = await app.newUser();
  const next = await ok(
    app.public.post('users/token/refresh', { refresh_token: user.refresh_token }),
  );
  await app.public.get(`users/${user.id}/profile?token=${user.access_token}`);
  const cookie = (await doorwell.admin()).jar.get('sanctum_session');

  const everything = (await doorwell.dump()) + JSON.stringify(doorwell.logs);
  expect(everything).toContain(user.email);
  expect(everything).toContain('$argon2id$v=19$m=19456,t=2,p=1$');
  for (const secret of [
    PASSWORD,
    ADMIN.password,
    app.key,
    cookie,
    user.access_token,
    user.refresh_token,
    next.refresh_token,
    'PRIVATE KEY',
  ]) {
    expect(everything.includes(secret)).toBe(false);
  }
});

test('a hot route logs its refusals, and its successes only at debug', async () => {
  const question = { user_id: 'someone', permission: 'posts:read' };
  const answered = await app.backend.post('authz/check', question);
  const refused = await app.backend.post('authz/check', { ...question, permission: 'posts' });
  expect([answered.status, answered.headers.get('x-frame-options')]).toEqual([200, 'DENY']);
  expect(doorwell.logOf(refused)).toMatchObject({
    level: 'info',
    code: 'VALIDATION_INVALID_FORMAT',
  });
  expect(doorwell.logOf(answered)).toBeUndefined();

  await doorwell.restart({ LOG_LEVEL: 'debug' });
  const again = await app.backend.post('authz/check', question);
  expect(doorwell.logOf(again)).toMatchObject({ level: 'debug', status: 200 });
});

test('behind TLS, cookies, HSTS and the issuer come from PUBLIC_URL', async () => {
  await doorwell.restart({ PUBLIC_URL: 'https://auth.example.com' });
  const { headers } = await doorwell.anonymous.get('/sanctum/csrf-cookie');
  expect(headers.get('set-cookie')).toContain('Secure');
  expect(headers.get('strict-transport-security')).toContain('max-age=');
  const { body } = await app.admin
    .with({ 'x-forwarded-host': 'evil.test' })
    .get('organizations?search=default');
  expect(body.data[0].issuer).toBe('https://auth.example.com/default');
  expect(body.meta.path).toBe('https://auth.example.com/api/admin/organizations');
});
