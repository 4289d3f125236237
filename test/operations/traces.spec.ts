import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { eventually, ok } from '../support/client.js';
import { PASSWORD } from '../support/deployment.js';
import { ServerProcess } from '../support/processes.js';
import { createStores } from '../support/stores.js';

const [SERVER, CLIENT] = [2, 3];
const PARENT = '00f067aa0ba902b7';

const exports = [];
let isHung = false;
const collector = http.createServer(async (request, response) => {
  exports.push({ url: request.url, headers: request.headers, body: await buffer(request) });
  if (!isHung) response.end();
});
let stores, server, endpoint, app, user;

beforeAll(async () => {
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  endpoint = `http://127.0.0.1:${collector.address().port}`;
  stores = await createStores();
  // As it exits, the process says whether it has loaded any of OpenTelemetry.
  const watcher = path.join(stores.env.DATA_DIR, 'watcher.cjs');
  fs.writeFileSync(
    watcher,
    `process.on('exit', () => Object.keys(require.cache).some((file) => file.includes('@opentelemetry')) && console.log('SDK loaded'))`,
  );
  server = new ServerProcess(
    { ...stores.env, SHUTDOWN_DELAY_SECONDS: '0', NODE_OPTIONS: `--require ${watcher}` },
    stores.env.DATA_DIR,
  );
});
afterAll(async () => {
  await server.stop('SIGKILL');
  collector.close().closeAllConnections();
  await stores.drop();
});

function newTrace(flags = '01') {
  const id = randomBytes(16).toString('hex');
  return { id, headers: { traceparent: `00-${id}-${PARENT}-${flags}` } };
}

const logOf = (reply) =>
  eventually(() =>
    server.logs.find((line) => line.request_id === reply.headers.get('x-request-id')),
  );
const plain = (attributes) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
const resources = () => exports.flatMap(({ body }) => JSON.parse(body).resourceSpans);
const spans = () =>
  resources()
    .flatMap(({ scopeSpans }) => scopeSpans.flatMap(({ spans }) => spans))
    .map((span) => ({ ...span, attributes: plain(span.attributes) }));

async function spansOf({ id }) {
  const own = () => spans().filter(({ traceId }) => traceId === id);
  const request = await eventually(() => own().find(({ kind }) => kind === SERVER));
  return { request, queries: own().filter(({ kind }) => kind === CLIENT) };
}

describe('with no collector', () => {
  beforeAll(async () => {
    await server.start({ OTEL_SERVICE_NAME: 'set-for-every-program' });
    app = await server.newApp();
    user = await app.newUser();
  });

  test('a traceparent reaches the log, unless it is malformed', async () => {
    const id = 'a1'.repeat(16);
    const fieldsFor = async (traceparent) => {
      const line = await logOf(await server.anonymous.with({ traceparent }).get('/robots.txt'));
      return [line.trace_id, line.span_id];
    };
    for (const valid of [`00-${id}-${PARENT}-00`, `01-${id}-${PARENT}-01-more`])
      expect(await fieldsFor(valid)).toEqual([id, PARENT]);
    for (const malformed of [
      undefined,
      'hello',
      `00-${id}-${PARENT}-01-more`,
      `ff-${id}-${PARENT}-01`,
      `00-${id.toUpperCase()}-${PARENT}-01`,
      `00-${'0'.repeat(32)}-${PARENT}-01`,
      `00-${id}-${'0'.repeat(16)}-01`,
    ])
      expect(await fieldsFor(malformed)).toEqual([undefined, undefined]);
  });

  test('none of OpenTelemetry is loaded', async () => {
    expect(await server.stop()).toBe(0);
    expect(server.child.output).not.toContain('SDK loaded');
  });
});

describe('with a collector', () => {
  beforeAll(async () => {
    const [dotenv, headers] = ['.env', 'headers'].map((name) => path.join(server.cwd, name));
    fs.writeFileSync(headers, 'authorization=Bearer%20for-the-collector\n');
    fs.writeFileSync(dotenv, 'OTEL_RESOURCE_ATTRIBUTES=region=north\n');
    await server.start({
      OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_EXPORTER_OTLP_HEADERS_FILE: headers,
      OTEL_BSP_SCHEDULE_DELAY: '20',
    });
    fs.rmSync(dotenv);
  });
  afterAll(() => server.stop());

  test("a request's span continues its caller's trace, has its statements, and is in the log", async () => {
    const trace = newTrace();
    const reply = await app.public.with(trace.headers).post('users/login', user);
    const { request, queries } = await spansOf(trace);
    const route = '/api/v1/applications/:applicationId/users/login';
    expect(request).toMatchObject({ name: `POST ${route}`, parentSpanId: PARENT });
    expect(request.attributes).toEqual({
      'http.request.method': 'POST',
      'http.route': route,
      'http.response.status_code': 200,
      'doorwell.request_id': reply.headers.get('x-request-id'),
    });
    expect(queries.length).toBeGreaterThan(0);
    for (const query of queries) {
      expect(query.parentSpanId).toBe(request.spanId);
      expect(Object.keys(query.attributes)).toEqual(['db.system.name', 'db.operation.name']);
    }

    const logged = newTrace();
    const line = await logOf(await app.backend.with(logged.headers).get('roles'));
    expect([line.trace_id, line.span_id]).toEqual([
      logged.id,
      (await spansOf(logged)).request.spanId,
    ]);
    expect(exports[0]).toMatchObject({
      url: '/v1/traces',
      headers: { authorization: 'Bearer for-the-collector' },
    });
    expect(plain(resources()[0].resource.attributes)).toMatchObject({
      'service.name': 'doorwell',
      region: 'north',
    });
  });

  test('a hot route has a span, and a probe or a trace that is not sampled has none', async () => {
    const [probe, unsampled, hot] = [newTrace(), newTrace('00'), newTrace()];
    await ok(server.anonymous.with(probe.headers).get('/ready'));
    for (const { headers } of [unsampled, hot])
      await ok(app.backend.with(headers).post('authz/check', { user_id: 'a', permission: 'a:b' }));
    expect((await spansOf(hot)).request.name).toMatch(/^POST .*\/authz\/check$/);
    expect(spans().filter(({ traceId }) => [probe.id, unsampled.id].includes(traceId))).toEqual([]);
  });

  test('no span holds anything of a path, a query, a header, a body or a statement', async () => {
    const secret = randomBytes(12).toString('hex');
    const last = newTrace();
    const visitor = server.anonymous.with({ 'user-agent': secret, tracestate: `a=${secret}` });
    await visitor.get(`/${app.slug}/auth/accept-invite/${secret}?token=${secret}`);
    await visitor.get(`/no/such/${secret}`);
    const role = await app.newRole(['a:b'], { name: secret });
    await app.backend.post('roles', { name: secret, display_name: secret, permissions: ['a:b'] });
    await ok(app.backend.post(`users/${secret}/roles`, { role_id: role.id }));
    await ok(app.public.post('users/token/refresh', { refresh_token: user.refresh_token }));
    await visitor.with(last.headers).bearer(secret).get('/api/admin/users');

    expect((await spansOf(last)).request.attributes).toMatchObject({
      'http.response.status_code': 401,
      'doorwell.error_code': 'AUTH_TOKEN_INVALID',
    });
    expect(spans().map(({ name }) => name)).toEqual(
      expect.arrayContaining(['GET', 'GET /:orgSlug/auth/accept-invite/:token', 'INSERT']),
    );
    const sent = exports.map(({ body }) => body).join();
    const hidden = [secret, PASSWORD, user.email, user.refresh_token, app.key, app.id, role.id];
    expect(hidden.filter((value) => sent.includes(value))).toEqual([]);
  });
});

test('the last spans are sent at a shutdown, as protobuf by default, and a hung collector does not hold it up', async () => {
  await server.start({
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${endpoint}/own`,
    OTEL_BSP_SCHEDULE_DELAY: '600000',
  });
  exports.length = 0;
  isHung = true;
  const trace = newTrace();
  await ok(server.anonymous.with(trace.headers).get('/robots.txt'));
  expect(await server.stop()).toBe(0);
  expect(server.child.output).toContain('SDK loaded');
  await eventually(() => exports.length > 0);
  expect(exports).toMatchObject([
    { url: '/own', headers: { 'content-type': 'application/x-protobuf' } },
  ]);
  expect(exports[0].body.includes(Buffer.from(trace.id, 'hex'))).toBe(true);
});

test('a protocol that we do not speak costs the traces and not the start', async () => {
  await server.start({
    OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc',
  });
  expect(server.child.output).toContain('No traces are sent: OTEL_EXPORTER_OTLP_PROTOCOL must be');
});
