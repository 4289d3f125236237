import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseAllDocuments } from 'yaml';
import { SECRET_SETTINGS } from '../../src/platform/index.js';
import { Cli } from '../support/cli.js';
import { eventually } from '../support/client.js';
import { createStores, freePort } from '../support/stores.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');

const REQUIRED = {
  image: { repository: 'registry.example.com/doorwell' },
  publicUrl: 'https://auth.example.com',
  secret: { name: 'doorwell' },
};

const cli = new Cli();
afterAll(() => fs.rmSync(cli.home, { recursive: true }));

/** With a home of its own, it knows of no cluster. */
function helm(command, values) {
  const file = path.join(cli.home, cli.write('values.json', JSON.stringify(values)));
  return execFileSync('helm', [...command, 'charts/doorwell', '--values', file], {
    cwd: ROOT,
    env: { PATH: process.env.PATH, HOME: cli.home },
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

function render(values = {}) {
  const text = helm(['template', 'auth'], { ...REQUIRED, ...values });
  const objects = parseAllDocuments(text).map((document) => document.toJS());
  const all = (kind) => objects.filter((object) => object?.kind === kind);
  const { metadata, spec: pod } = all('Deployment')[0].spec.template;
  const [container] = pod.containers;
  const env = Object.fromEntries(container.env.map(({ name, value }) => [name, value]));
  const portOf = (name) => container.ports.find((port) => port.name === name).containerPort;
  return { all, labels: metadata.labels, pod, container, env, portOf };
}

test.each([{}, { admin: { enabled: false }, ingress: { enabled: true, tlsSecretName: 'tls' } }])(
  'helm lint passes with %j',
  (values) => {
    expect(helm(['lint', '--strict'], { ...REQUIRED, ...values })).toContain('0 chart(s) failed');
  },
);

test.each([
  [{ image: {} }, 'Set image.repository'],
  [{ publicUrl: '' }, 'Set publicUrl'],
  [{ secret: {} }, 'Set secret.name'],
  [{ env: { PORT: 80 } }, 'env.PORT is set by the chart'],
])('%j is refused', (values, message) => {
  expect(() => render(values)).toThrow(message);
});

test("it sets only settings that the server has, and agrees with the image's user and version", () => {
  const { env, pod, container } = render({ env: { DATABASE_POOL_SIZE: 20 } });
  const known = [
    ...[...read('.env.example').matchAll(/^#([A-Z_]+)=/gm)].map(([, name]) => name),
    ...SECRET_SETTINGS.map((name) => `${name}_FILE`),
  ];
  expect(known).toEqual(expect.arrayContaining(Object.keys(env)));
  expect(env).toMatchObject({ HOST: '0.0.0.0', DATABASE_POOL_SIZE: '20', WORKERS: '1' });
  const { runAsUser, runAsGroup } = pod.securityContext;
  expect(read('Dockerfile')).toContain(`USER ${runAsUser}:${runAsGroup}\n`);
  expect(container.image.split(':')[1]).toBe(JSON.parse(read('package.json')).version);
});

test('the Ingress leads to the public port alone, and every selector finds the pods', () => {
  const { all, labels, env, portOf } = render({ ingress: { enabled: true } });
  const [{ host, http }] = all('Ingress')[0].spec.rules;
  const { name, port } = http.paths[0].backend.service;
  const { ports } = all('Service').find(({ metadata }) => metadata.name === name).spec;
  expect([host, ports.map(({ name, targetPort }) => [name, portOf(targetPort)])]).toEqual([
    'auth.example.com',
    [[port.name, Number(env.PORT)]],
  ]);
  for (const { spec } of ['Service', 'Deployment', 'PodDisruptionBudget'].flatMap(all))
    expect(labels).toMatchObject(spec.selector.matchLabels ?? spec.selector);

  const single = render({ admin: { enabled: false } });
  expect([single.all('Service').length, single.env.ADMIN_PORT]).toEqual([1, undefined]);
});

test("a server with the pod's arguments, settings and files answers its probes and Services, and ends in time", async () => {
  const stores = await createStores();
  const { all, pod, container, env, portOf } = render({
    port: await freePort(),
    admin: { port: await freePort() },
    workers: stores.env.DATABASE_URL ? 2 : 1,
  });
  const secrets = {
    MASTER_KEY: randomBytes(32).toString('base64'),
    DATABASE_URL: stores.env.DATABASE_URL ?? 'embedded',
    SMTP_URL: 'smtp://127.0.0.1:1', // no mail is sent here
  };
  for (const [key, value] of Object.entries(secrets)) cli.write(key, value);
  // Each volume becomes a folder here, and the server stays on loopback.
  for (const { name, mountPath } of container.volumeMounts) {
    const isSecret = pod.volumes.find((volume) => volume.name === name).secret;
    for (const key of Object.keys(env).filter((key) => env[key].startsWith(mountPath)))
      env[key] = env[key].replace(mountPath, isSecret ? cli.home : stores.env.DATA_DIR);
  }
  const server = cli.with({ ...env, HOST: '127.0.0.1' }).start(container.args.join(' '));
  const statusOf = async ({ port, path }) =>
    (await fetch(`http://127.0.0.1:${portOf(port)}${path}`)).status;
  const probes = () =>
    Promise.all(
      ['startup', 'liveness', 'readiness'].map((kind) =>
        statusOf(container[`${kind}Probe`].httpGet),
      ),
    );

  try {
    await server.waitFor(new RegExp(`http://localhost:${portOf('admin')}/setup\\?token=`));
    expect(await probes()).toEqual([200, 200, 200]);
    const dashboards = all('Service').map(async ({ metadata, spec }) => [
      metadata.name,
      await statusOf({ port: spec.ports[0].targetPort, path: '/dashboard' }),
    ]);
    expect(Object.fromEntries(await Promise.all(dashboards))).toEqual({
      'auth-doorwell': 404,
      'auth-doorwell-admin': 200,
    });

    server.child.kill('SIGTERM');
    await eventually(async () => (await probes()).join() === '200,200,503');
    expect((await server.ended).code).toBe(0);
    // The server's own deadline is its delay and 8 seconds, or 10.
    expect(pod.terminationGracePeriodSeconds).toBeGreaterThanOrEqual(
      Math.max(10, Number(env.SHUTDOWN_DELAY_SECONDS) + 8),
    );
  } finally {
    server.child.kill('SIGKILL');
    await server.ended;
    await stores.drop();
  }
});
