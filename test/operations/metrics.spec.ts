import { randomUUID } from 'node:crypto';
import { jest } from '@jest/globals';
import { Database, OutboxService } from '../../src/platform/index.js';
import { eventually, ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const METRICS_TOKEN = 'a-token-for-prometheus';
const CHECK = 'method="POST",route="/api/v1/applications/:applicationId/authz/check"';

const doorwell = useDoorwell({ METRICS_TOKEN });
let app, user;

beforeAll(async () => {
  app = await doorwell.newApp();
  user = await app.newUser();
  await app.grant(user.id, ['posts:read']);
});

/** Doorwell's own series, by their name and labels. */
async function scrape() {
  const text = await ok(doorwell.anonymous.bearer(METRICS_TOKEN).get('/metrics'));
  const lines = [...text.matchAll(/^doorwell_(.+) (\S+)$/gm)];
  const series = Object.fromEntries(lines.map(([, name, value]) => [name, Number(value)]));
  expect(Object.keys(series)).toHaveLength(lines.length); // Prometheus refuses a repeated series
  return series;
}

/** By how much each series grew during `work`. */
async function growth(work) {
  const before = await scrape();
  await work();
  const after = Object.entries(await scrape());
  return Object.fromEntries(after.map(([name, value]) => [name, value - (before[name] ?? 0)]));
}

test('only METRICS_TOKEN opens it', async () => {
  const { anonymous } = doorwell;
  const bare = anonymous.with({ authorization: METRICS_TOKEN });
  for (const client of [anonymous, bare, anonymous.bearer(`${METRICS_TOKEN}x`), app.admin]) {
    const { status, body } = await client.get('/metrics');
    expect([status, body.error.code]).toEqual([401, 'AUTH_TOKEN_INVALID']);
  }
  const { headers, body } = await anonymous.bearer(METRICS_TOKEN).get('/metrics');
  expect(headers.get('content-type')).toBe('text/plain; version=0.0.4; charset=utf-8');
  expect(body).toContain('# TYPE doorwell_http_request_duration_seconds histogram');
  expect(body).toMatch(/^process_resident_memory_bytes \d+$/m);
});

test('checks are counted as requests, as decisions and as cache lookups', async () => {
  const grown = await growth(async () => {
    for (const permission of ['posts:read', 'posts:read', 'posts:write'])
      await app.can(user.id, permission);
    const permissions = ['posts:read', 'posts:write', 'posts:delete'];
    await ok(app.backend.post('authz/check-bulk', { user_id: user.id, permissions }));
    await app.public.post('authz/check', {});
  });
  expect(grown).toMatchObject({
    [`http_requests_total{${CHECK},status="200"}`]: 3,
    [`http_requests_total{${CHECK},status="401"}`]: 1,
    [`http_request_duration_seconds_count{${CHECK}}`]: 4,
    [`http_request_duration_seconds_bucket{${CHECK},le="+Inf"}`]: 4,
    'http_refusals_total{code="AUTH_TOKEN_INVALID"}': 1,
    'checks_total{result="allowed"}': 3,
    'checks_total{result="denied"}': 3,
    'cache_lookups_total{cache="permissions",result="miss"}': 1,
    'cache_lookups_total{cache="permissions",result="hit"}': 3,
  });
  expect(grown[`http_request_duration_seconds_sum{${CHECK}}`]).toBeGreaterThan(0);
});

test('sign-ins are counted by how they ended', async () => {
  const strict = await doorwell.newApp();
  const challenged = await strict.register();
  await strict.configureOrganization({ two_factor_policy: 'required_totp' });
  const grown = await growth(async () => {
    await ok(app.login(user));
    await ok(strict.login(challenged));
    await app.login({ ...user, password: 'not the password' });
    await app.login({ ...user, email: 'nobody@example.com' });
  });
  expect(grown).toMatchObject({
    'sign_ins_total{method="password",outcome="signed-in"}': 1,
    'sign_ins_total{method="password",outcome="challenged"}': 1,
    sign_in_failures_total: 2,
  });
});

test('the outbox shows its backlog and how attempts ended', async () => {
  const outbox = doorwell.get(OutboxService);
  const fail = () => Promise.reject(new Error('No answer'));
  const topics = [
    { name: 'works', retryDelaysSeconds: [], handle: async () => undefined },
    { name: 'retries', retryDelaysSeconds: [3600], handle: fail },
    { name: 'breaks', retryDelaysSeconds: [], handle: fail },
  ];
  for (const topic of topics) {
    outbox.register(topic);
    await doorwell.get(Database).transaction((tx) => outbox.add(tx, topic, {}));
  }
  const expected = {
    'outbox_attempts_total{topic="works",result="done"}': 1,
    'outbox_attempts_total{topic="retries",result="failed"}': 1,
    'outbox_attempts_total{topic="breaks",result="given_up"}': 1,
    'outbox_messages{topic="works"}': 0,
    'outbox_messages{topic="retries"}': 1,
    'outbox_messages{topic="breaks"}': 0,
    'outbox_overdue_seconds{topic="retries"}': 0,
    'queue_jobs{state="waiting"}': 0,
    'password_hashes{state="waiting"}': 0,
  };
  await eventually(async () => {
    const series = await scrape();
    return Object.entries(expected).every(([name, value]) => series[name] === value);
  });
});

test('nothing in a request becomes a label', async () => {
  const visit = async () => {
    await doorwell.anonymous.get(`/no/such/${randomUUID()}/route`);
    await doorwell.anonymous.get(`/${randomUUID()}/.well-known/jwks.json`);
    await app.can(randomUUID(), `${randomUUID()}:read`);
  };
  await visit();
  const before = await scrape();
  await visit();
  const after = await scrape();
  expect(Object.keys(after)).toEqual(Object.keys(before));
  expect(after['http_requests_total{method="any",route="unmatched",status="404"}']).toBe(2);
});

test('what the database cannot tell is left out, and the rest is served', async () => {
  const rows = jest.spyOn(doorwell.get(Database), 'rows').mockRejectedValue(new Error('Down'));
  const names = Object.keys(await scrape().finally(() => rows.mockRestore()));
  expect(names.filter((name) => name.startsWith('outbox_messages'))).toEqual([]);
  expect(names).toContain('checks_total{result="allowed"}');
});

test('without METRICS_TOKEN there is no such route', async () => {
  await doorwell.restart();
  for (const token of [METRICS_TOKEN, 'undefined']) {
    const { status, body } = await doorwell.anonymous.bearer(token).get('/metrics');
    expect([status, body.error.code]).toEqual([404, 'RESOURCE_NOT_FOUND']);
  }
});
