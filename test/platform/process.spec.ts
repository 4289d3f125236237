import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { eventually, ok, race } from '../support/client.js';
import { ServerProcess } from '../support/processes.js';
import { ADMIN, createStores } from '../support/stores.js';

// One deployment's life, in order, with the server as a process of its own.
let stores, server, app, user;

beforeAll(async () => {
  stores = await createStores();
  server = new ServerProcess(
    { ...stores.env, ADMIN_EMAIL: '', ADMIN_PASSWORD: '' },
    stores.env.DATA_DIR,
  );
});
afterAll(async () => {
  await server.stop('SIGKILL');
  await stores.drop();
});

test('a weak ADMIN_PASSWORD stops the start, by name', async () => {
  await expect(
    server.start({ ADMIN_EMAIL: ADMIN.email, ADMIN_PASSWORD: 'password123' }),
  ).rejects.toThrow(/Exited with 1.*ADMIN_PASSWORD is among the most common/s);
});

test('the first start prints a link that creates one operator, once', async () => {
  fs.writeFileSync(path.join(stores.env.DATA_DIR, '.env'), 'LOG_LEVEL=debug\n');
  await server.start();
  expect(server.child.output).toContain('"level":"debug"');
  const [link, token] = await eventually(() =>
    /http\S+\/setup\?token=(\S+)/.exec(server.child.output),
  );
  const { anonymous } = server;

  expect((await anonymous.get(link)).body).toContain('Create the first operator');
  expect(await anonymous.post('/api/dashboard/setup', { ...ADMIN, token: 'guess' })).toBeRefused(
    400,
    'AUTH_INVALID_SETUP_TOKEN',
  );
  const weak = await anonymous.post(
    '/setup',
    new URLSearchParams({ ...ADMIN, password: 'password123', token }),
  );
  expect(weak.body).toContain('This password is too common');

  const { tally } = await race(6, () =>
    anonymous.post('/api/dashboard/setup', { ...ADMIN, token }),
  );
  expect(tally).toEqual({ 201: 1, AUTH_INVALID_SETUP_TOKEN: 5 });
  expect((await anonymous.get(link)).status).toBe(410);
  expect(server.child.output.split(token)).toHaveLength(2); // printed once, and in no log line

  app = await server.newApp();
  user = await app.newUser();
});

test('a port that is taken stops the start, by name', async () => {
  const other = await createStores();
  await expect(new ServerProcess(other.env).start({ PORT: server.port })).rejects.toThrow(
    `PORT ${server.port}: EADDRINUSE`,
  );
  await other.drop();
});

test('kill -9 loses no answered write', async () => {
  const role = await app.newRole(['posts:read']);
  const answered = [];
  const write = async (lane) => {
    for (let n = 0; ; n++) {
      await ok(app.backend.post(`users/${lane}-${n}/roles`, { role_id: role.id }));
      answered.push(`${lane}-${n}`);
    }
  };
  const writers = Promise.allSettled([0, 1, 2, 3].map(write));
  await eventually(() => answered.length >= 60);
  await server.stop('SIGKILL');
  await writers;

  await server.start();
  expect(server.child.output).not.toContain('/setup?token');
  for (const subject of answered) expect(await app.can(subject, 'posts:read')).toBe(true);
});

test('SIGTERM lets a request in flight finish, and exits cleanly', async () => {
  const body = JSON.stringify({ email: user.email, password: user.password });
  const socket = net.connect(server.port, '127.0.0.1');
  let received = '';
  socket.on('data', (chunk) => (received += chunk));
  socket.write(
    `POST ${app.path}/users/login HTTP/1.1\r\nhost: x\r\nexpect: 100-continue\r\n` +
      `content-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`,
  );
  await eventually(() => received.includes('100 Continue'));

  const exited = server.stop('SIGTERM');
  await server.child.waitFor('Shutting down');
  socket.write(body);

  expect(await exited).toBe(0);
  await eventually(() => socket.closed);
  expect(received).toMatch(/200 OK.*access_token/s);
});

test('the master key is private, a wrong one stops the start, and it can be changed', async () => {
  const file = path.join(stores.env.DATA_DIR, 'master.key');
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  const [PREVIOUS_MASTER_KEY, MASTER_KEY] = [
    fs.readFileSync(file, 'utf8'),
    randomBytes(32).toString('base64'),
  ];

  await expect(server.start({ MASTER_KEY })).rejects.toThrow(
    'MASTER_KEY is not the key that this database',
  );
  await (await server.start({ MASTER_KEY, PREVIOUS_MASTER_KEY })).stop();
  await expect(server.start()).rejects.toThrow('master.key is not the key');

  await server.start({ MASTER_KEY });
  await ok(user.client.get(`users/${user.id}/profile`));
  await ok(app.public.post('users/token/refresh', { refresh_token: user.refresh_token }));
});
