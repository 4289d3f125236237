import { ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell({ RATE_LIMITS: 'on', TRUST_PROXY: '127.0.0.1, 10.0.0.0/8' });

const LIMITED = [429, 'RATE_LIMIT_EXCEEDED'];
const from = (client, forwarded) => client.with({ 'x-forwarded-for': forwarded });
const guess = (client) =>
  client.post('users/login', { email: `${unique('nobody')}@example.com`, password: 'wrong' });
const appAllowing = (name, limit) =>
  doorwell.newApp({ settings: { rate_limits: { [name]: { limit, window_seconds: 600 } } } });

test('exactly ten sign-ins a minute get through from one address, for each application', async () => {
  const app = await doorwell.newApp();
  const { replies, tally } = await race(16, () => guess(app.public));
  expect(tally).toEqual({ AUTH_INVALID_CREDENTIALS: 10, RATE_LIMIT_EXCEEDED: 6 });

  const { headers } = replies.find(({ status }) => status === 429);
  expect([headers.get('x-ratelimit-limit'), headers.get('x-ratelimit-remaining')]).toEqual([
    '10',
    '0',
  ]);
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  expect(Number(headers.get('retry-after'))).toBeLessThanOrEqual(60);
  expect(Number(headers.get('x-ratelimit-reset'))).toBeGreaterThan(Date.now() / 1000);

  await app.register();
  expect(await guess((await doorwell.newApp()).public)).toBeRefused(
    401,
    'AUTH_INVALID_CREDENTIALS',
  );
});

test.each([
  ['our own proxies are skipped', '203.0.113.1', '203.0.113.1, 10.1.1.1, 10.2.2.2'],
  ["a client's own claim is ignored", '203.0.113.1', '198.51.100.9, 203.0.113.1'],
  ['a port is dropped', '203.0.113.1', '203.0.113.1:51234'],
  ['a mapped address is unwrapped', '203.0.113.1', '::ffff:203.0.113.1'],
  ['IPv6 counts by /64', '2001:db8:1:2::1', '[2001:db8:1:2:ffff::9]:443'],
  ['nonsense counts as the proxy', 'unknown', '203.0.113.1, <script>'],
])('behind proxies, %s', async (_, first, same) => {
  const app = await appAllowing('login', 1);
  expect((await guess(from(app.public, first))).status).toBe(401);
  expect(await guess(from(app.public, same))).toBeRefused(...LIMITED);
  expect((await guess(from(app.public, '2001:db8:1:3::1'))).status).toBe(401);
});

test("a back end with the application's key is limited by its users' addresses, or not at all", async () => {
  const app = await appAllowing('login', 1);
  expect((await race(3, () => guess(app.backend))).tally).toEqual({ AUTH_INVALID_CREDENTIALS: 3 });

  const actingFor = (client, address) => guess(client.with({ 'x-end-user-ip': address }));
  expect((await actingFor(app.backend, '203.0.113.1')).status).toBe(401);
  expect(await actingFor(app.backend, '203.0.113.1')).toBeRefused(...LIMITED);
  expect(await actingFor(app.backend, 'somewhere')).toBeRefused(
    400,
    'VALIDATION_INVALID_FORMAT',
    'X-End-User-IP',
  );

  const stranger = app.public.with({ 'x-api-key': (await doorwell.newApp()).key });
  expect(await actingFor(stranger, '203.0.113.2')).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
  expect(await actingFor(stranger, '203.0.113.3')).toBeRefused(...LIMITED);
});

test('refresh is limited for each session, and for each address with bad tokens', async () => {
  const app = await appAllowing('refresh', 2);
  const refresh = (refresh_token) => app.public.post('users/token/refresh', { refresh_token });
  const [ada, bob] = [await app.newUser(), await app.newUser()];

  expect((await race(3, () => refresh('ref_wrong'))).tally).toEqual({
    AUTH_INVALID_REFRESH_TOKEN: 2,
    RATE_LIMIT_EXCEEDED: 1,
  });
  const second = await ok(refresh(ada.refresh_token));
  const third = await ok(refresh(second.refresh_token));
  expect(await refresh(third.refresh_token)).toBeRefused(...LIMITED);
  await ok(refresh(bob.refresh_token));

  // A used-up limit does not hide a reuse.
  expect(await refresh(ada.refresh_token)).toBeRefused(401, 'AUTH_INVALID_REFRESH_TOKEN');
  expect(await ada.client.get(`users/${ada.id}/profile`)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
});

test('users and refused credentials are limited; keys and checks only when that is set', async () => {
  const app = await doorwell.newApp();
  const user = await app.newUser();
  await app.grant(user.id, ['authz:check']);
  const limitOf = async (reply) => (await reply).headers.get('x-ratelimit-limit');
  const check = `authz/check?user_id=u&permission=a:b`;

  expect(await limitOf(user.client.get(`users/${user.id}/profile`))).toBe('1000');
  expect(await limitOf(app.public.bearer('wrong').get('roles'))).toBe('1000');
  expect(await limitOf(app.backend.get('roles'))).toBeNull();
  expect(await limitOf(user.client.get(check))).toBeNull();

  await app.configure({ rate_limits: { authz: { limit: 2, window_seconds: 600 } } });
  expect((await race(4, () => app.backend.get(check))).tally).toEqual({
    200: 2,
    RATE_LIMIT_EXCEEDED: 2,
  });
});

test('X-Forwarded-For from any other peer is ignored, with one warning', async () => {
  const app = await appAllowing('login', 1);
  await doorwell.restart({ RATE_LIMITS: 'on' });
  expect((await guess(from(app.public, '203.0.113.1'))).status).toBe(401);
  expect(await guess(from(app.public, '203.0.113.2'))).toBeRefused(...LIMITED);
  expect(doorwell.logs.filter(({ msg }) => msg.includes('TRUST_PROXY'))).toHaveLength(1);
});
