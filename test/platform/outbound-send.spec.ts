// Every URL and every resolver answer leads to this file's own listener, even if the guard breaks.
import { execFileSync } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ForbiddenAddressError, OutboundHttp } from '../../src/platform/outbound/index.js';

const HOST = 'hooks.test';
let server;
let sockets;

async function listen(handler, tls) {
  sockets = [];
  server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

const urlServing = async (handler) => `http://${HOST}:${await listen(handler)}/`;
const client = (options) =>
  new OutboundHttp({ allowHosts: [HOST], resolver: async () => ['127.0.0.1'], ...options });
const hungUp = () =>
  Promise.all(
    sockets.map((socket) => socket.closed || new Promise((done) => socket.on('close', done))),
  );

async function echo(request, response) {
  const { method, url, headers, socket } = request;
  const body = await text(request);
  response.writeHead(201, { 'X-Reply': 'yes' });
  response.end(JSON.stringify({ method, url, headers, body, servername: socket.servername }));
}

afterEach(async () => {
  for (const socket of sockets) socket.destroy();
  await once(server.close(), 'close');
});

describe('an allowed host', () => {
  test('gets the request, with the Host and length that belong to it', async () => {
    const url = await urlServing(echo);
    const response = await client().send({
      url: `${url}in?a=1`,
      method: 'POST',
      headers: { 'X-Event': 'ping', Host: 'other.test', 'Content-Length': '1' },
      body: 'héllo',
    });
    expect(response).toMatchObject({
      status: 201,
      headers: { 'x-reply': 'yes' },
      truncated: false,
      durationMs: expect.any(Number),
    });
    expect(JSON.parse(response.body)).toMatchObject({
      method: 'POST',
      url: '/in?a=1',
      headers: { host: new URL(url).host, 'x-event': 'ping', 'content-length': '6' },
      body: 'héllo',
    });
  });

  test('is resolved once for each request, which has its own connection', async () => {
    const url = await urlServing(echo);
    const asked = [];
    const outbound = client({ resolver: async (host) => asked.push(host) && ['127.0.0.1'] });
    await outbound.send({ url });
    await outbound.send({ url });
    expect(asked).toEqual([HOST, HOST]);
    expect(sockets).toHaveLength(2);
  });

  test('may be an address', async () => {
    const authority = `127.0.0.1:${await listen(echo)}`;
    const outbound = client({ allowHosts: [authority], resolver: async () => [] });
    expect((await outbound.send({ url: `http://${authority}` })).status).toBe(201);
  });

  test('cannot redirect the request', async () => {
    const url = await urlServing((_request, response) =>
      response.writeHead(307, { location: '/next' }).end(),
    );
    expect(await client().send({ url })).toMatchObject({
      status: 307,
      headers: { location: '/next' },
    });
    expect(sockets).toHaveLength(1);
  });
});

describe('the guard', () => {
  test.each(['127.0.0.1', '::ffff:127.0.0.1', '::ffff:7f00:1', '0177.0.0.1'])(
    'refuses a name that resolves to %s, without telling the address',
    async (address) => {
      const url = `https://${HOST}:${await listen(echo)}`;
      const outbound = client({ allowHosts: [], resolver: async () => [address] });
      const error = await outbound.send({ url }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(ForbiddenAddressError);
      expect(error).toMatchObject({
        address,
        message: `${HOST} resolves to an address that is not public`,
      });
      expect(sockets).toHaveLength(0);
    },
  );

  test.each([
    ['https://127.0.0.1', 'loopback'],
    ['https://2130706433', 'loopback'],
    ['https://[::ffff:127.0.0.1]', 'loopback'],
    ['https://localhost', 'loopback'],
    ['http://other.test', 'must use https'],
  ])('refuses %s', async (origin, reason) => {
    const url = `${origin}:${await listen(echo)}`;
    const error = await client()
      .send({ url })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ForbiddenAddressError);
    expect(error.message).toMatch(reason);
    expect(sockets).toHaveLength(0);
  });
});

describe('TLS', () => {
  let tls;

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'doorwell-tls-'));
    const command = `req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key -out cert -subj /CN=${HOST}`;
    execFileSync('openssl', command.split(' '), { cwd: folder, stdio: 'pipe' });
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    tls = { key: read('key'), cert: read('cert') };
    rmSync(folder, { recursive: true });
  });

  test.each([HOST, `${HOST}.`])('names the server when calling %s', async (host) => {
    const authority = `${host}:${await listen(echo, tls)}`;
    const { body } = await client({ ca: tls.cert }).send({ url: `https://${authority}` });
    expect(JSON.parse(body)).toMatchObject({ servername: HOST, headers: { host: authority } });
  });

  test.each(['other.test', '127.0.0.1'])(
    'refuses a certificate that is not for %s',
    async (host) => {
      const url = `https://${host}:${await listen(echo, tls)}`;
      await expect(
        client({ ca: tls.cert, allowHosts: [host] }).send({ url }),
      ).rejects.toMatchObject({
        failure: 'connection',
        message: expect.stringContaining('ERR_TLS_CERT_ALTNAME_INVALID'),
      });
    },
  );

  test('refuses a certificate that nobody vouches for', async () => {
    const url = `https://${HOST}:${await listen(echo, tls)}`;
    await expect(client().send({ url })).rejects.toThrow('DEPTH_ZERO_SELF_SIGNED_CERT');
  });
});

describe('the size cap', () => {
  test.each([
    [4, 'abé', false],
    [3, 'ab', true],
    [0, '', true],
  ])('of %i bytes keeps %j', async (maxResponseBytes, body, truncated) => {
    const url = await urlServing((_request, response) => response.end('abé'));
    expect(await client().send({ url, maxResponseBytes })).toMatchObject({ body, truncated });
  });

  test('hangs up on a body that never ends', async () => {
    const url = await urlServing((_request, response) => response.write('x'.repeat(300_000)));
    const { body, truncated } = await client().send({ url, maxResponseBytes: 100_000 });
    expect([body.length, truncated]).toEqual([100_000, true]);
    await hungUp();
  });
});

describe('the deadline', () => {
  function trickle(_request, response) {
    const timer = setInterval(() => response.write('.'), 10);
    response.on('close', () => clearInterval(timer));
  }

  test.each([
    ['a silent server', () => {}],
    ['a trickling body', trickle],
  ])('ends the wait for %s', async (_name, handler) => {
    const url = await urlServing(handler);
    await expect(client().send({ url, timeoutMs: 200 })).rejects.toMatchObject({
      failure: 'timeout',
    });
    await hungUp();
  });

  test('covers resolution, and a late answer sends nothing', async () => {
    const url = await urlServing(echo);
    let answer;
    const outbound = client({ resolver: () => new Promise((resolve) => (answer = resolve)) });
    await expect(outbound.send({ url, timeoutMs: 20 })).rejects.toMatchObject({
      failure: 'timeout',
    });
    answer(['127.0.0.1']);
    await client().send({ url });
    expect(sockets).toHaveLength(1);
  });

  test('gives way to the caller, before or during the request', async () => {
    const controller = new AbortController();
    const reason = new Error('Shutting down');
    const request = {
      url: await urlServing(() => controller.abort(reason)),
      signal: controller.signal,
    };
    await expect(client().send(request)).rejects.toBe(reason);
    await expect(client().send(request)).rejects.toBe(reason);
    await hungUp();
    expect(sockets).toHaveLength(1);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });
});

describe('failures', () => {
  test.each([
    ['fails', () => Promise.reject(new Error('No such name'))],
    ['finds nothing', async () => []],
  ])('a resolver that %s', async (_name, resolver) => {
    const url = await urlServing(echo);
    await expect(client({ resolver }).send({ url })).rejects.toMatchObject({
      failure: 'unresolved',
    });
  });

  test.each([
    ['', 'ECONNRESET'],
    ['220 mail ready\r\n', 'HPE_INVALID_CONSTANT'],
    ['HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf', 'ECONNRESET'],
    ['HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n', 'no response'],
  ])('a server that answers %j', async (raw, code) => {
    const url = await urlServing((request) => request.socket.end(raw));
    await expect(client().send({ url })).rejects.toMatchObject({
      failure: 'connection',
      message: expect.stringContaining(code),
    });
  });
});
