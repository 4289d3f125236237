import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { SECRET_SETTINGS, withSecretFiles } from '../../src/platform/config/index.js';
import { Cli } from '../support/cli.js';
import { ok } from '../support/client.js';
import { ServerProcess } from '../support/processes.js';
import { ADMIN, createStores } from '../support/stores.js';

const cli = new Cli();
const fileOf = (content) => `${cli.home}/${cli.write(randomBytes(6).toString('hex'), content)}`;
afterAll(() => fs.rmSync(cli.home, { recursive: true }));

test.each([
  ['none', 'pass word ', 'pass word '],
  ['LF', 'pass word \n', 'pass word '],
  ['CRLF and a byte-order mark', '\ufeffpass word \r\n', 'pass word '],
  ['UTF-16', Buffer.from('\ufeffpass word \r\n', 'utf16le'), 'pass word '],
])('a file with the ending %s holds the same secret', (_, content, secret) => {
  const env = withSecretFiles({ ADMIN_PASSWORD_FILE: fileOf(content) }, SECRET_SETTINGS);
  expect(env.ADMIN_PASSWORD).toBe(secret);
});

test("an empty setting is an unset one, and other programs' files are left alone", () => {
  const given = { SMTP_URL: '', SMTP_URL_FILE: fileOf('smtp://mail'), MASTER_KEY_FILE: '' };
  const env = withSecretFiles({ ...given, SSL_CERT_FILE: '/nowhere' }, SECRET_SETTINGS);
  expect(env).toEqual({ ...given, SMTP_URL: 'smtp://mail', SSL_CERT_FILE: '/nowhere' });
});

test('every setting that can hold a secret has the form, and .env.example says so', () => {
  const example = fs.readFileSync(new URL('../../.env.example', import.meta.url), 'utf8');
  const secrets = [...example.matchAll(/^#([A-Z_]+)=(.*)/gm)]
    .filter(
      ([, name, value]) =>
        /(KEY|PASSWORD|SECRET|TOKEN)$/.test(name) || /^(postgres|redis|smtp)\S*:\/\//.test(value),
    )
    .map(([, name]) => name);
  expect(secrets.length).toBeGreaterThan(6);
  expect(SECRET_SETTINGS).toEqual(expect.arrayContaining(secrets));
  const [paragraph] = /NAME_FILE.*?\n\n/s.exec(example);
  expect(paragraph.match(/\b(?!NAME)[A-Z]+_[A-Z_]+/g).sort()).toEqual([...SECRET_SETTINGS].sort());
});

test.each(['serve', 'migrate status'])(
  '`%s` names every bad file, and quotes nothing',
  async (line) => {
    const { code, stderr } = await cli
      .with({
        MASTER_KEY: 'hunter2',
        MASTER_KEY_FILE: fileOf('hunter2'),
        ADMIN_PASSWORD_FILE: 'hunter2',
        SMTP_URL_FILE: cli.home,
        METRICS_TOKEN_FILE: fileOf('\n'),
        PREVIOUS_MASTER_KEY_FILE: fileOf(Buffer.alloc(32)),
        REDIS_URL_FILE: fileOf('x'.repeat(70_000)),
      })
      .run(line);
    expect(code).toBe(1);
    for (const problem of [
      'MASTER_KEY_FILE and MASTER_KEY are both set',
      'ADMIN_PASSWORD_FILE names a file that cannot be read: ENOENT',
      'SMTP_URL_FILE names a file that cannot be read: EISDIR',
      'METRICS_TOKEN_FILE names an empty file',
      'PREVIOUS_MASTER_KEY_FILE names a file that is not text',
      'REDIS_URL_FILE names a file of more than 64 KB',
    ])
      expect(stderr).toContain(problem);
    expect(stderr).not.toMatch(/hunter2|^\s+at /m);
  },
);

test('a production server and the command line run with every secret in a file', async () => {
  const stores = await createStores();
  const METRICS_TOKEN = 'a-token-for-prometheus';
  const env = {
    DATABASE_URL: 'embedded',
    ...stores.env,
    NODE_ENV: 'production',
    PUBLIC_URL: 'https://auth.example.com',
    SMTP_URL: 'smtp://127.0.0.1:1', // no mail is sent here
    MASTER_KEY: randomBytes(32).toString('base64'),
    SHUTDOWN_DELAY_SECONDS: '0',
    METRICS_TOKEN,
  };
  for (const name of SECRET_SETTINGS.filter((name) => env[name])) {
    env[`${name}_FILE`] = fileOf(`${env[name]}\n`);
    delete env[name];
  }
  const server = new ServerProcess(env);
  try {
    await server.start();
    await ok(server.anonymous.bearer(METRICS_TOKEN).get('/metrics'));
    const admin = await server.signInOperator(ADMIN);
    const { id } = await ok(admin.get('applications/doorwell'));
    const { key } = await ok(
      admin.post(`/api/v1/applications/${id}/api-keys`, { permissions: ['org:read'] }),
    );

    const script = cli.with({ DOORWELL_SERVER: server.url });
    const withKey = (path) => script.with({ DOORWELL_API_KEY_FILE: path });
    expect(await withKey(fileOf(`${key}\n`)).text('org list')).toContain('doorwell-admin');
    expect(await withKey('missing').run('org list')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('DOORWELL_API_KEY_FILE names a file that cannot be read'),
    });

    await server.stop();
    // It opens the same database with the same master key, and so finds the operator.
    expect((await cli.with(env).json('recover --force')).email).toBe(ADMIN.email);
  } finally {
    await server.stop('SIGKILL');
    await stores.drop();
  }
});
