import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { changed, healthOf, MAILING, refusedStart, useSite } from './site.js';
import { hostsOf, startCluster, startSentinel } from './redis-groups.js';
import { RedisProcess } from '../support/processes.js';
import { freePort } from '../support/stores.js';

const site = useSite();
const file = (name) => path.join(site.postgres.folder, name);

/** A private CA, and its certificate for 127.0.0.1 and localhost. */
beforeAll(async () => {
  const { folder, user } = site.postgres;
  const certify = (name, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
    const files = ['-keyout', `${name}.key`, '-out', `${name}.crt`];
    const args = ['req', '-x509', ...key, ...files, '-subj', `/CN=${name}`, ...more];
    execFileSync('openssl', args, { ...user, cwd: folder, stdio: 'pipe' });
  };
  certify('ca');
  const names = 'subjectAltName=DNS:localhost,IP:127.0.0.1';
  certify('server', '-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', names);

  fs.writeFileSync(file('pg_hba.conf'), 'hostssl all all 127.0.0.1/32 trust');
  await site.postgres.stop();
  await site.postgres.start('-c', 'ssl=on');
  site.postgres.url = changed(site.postgres.url, {
    hostname: 'localhost',
    search: `sslmode=verify-full&sslrootcert=${file('ca.crt')}`,
  });
});

describe('PostgreSQL that demands TLS, with a private CA', () => {
  test('serves requests and the queue', async () => {
    const node = await site.node({ DATABASE_URL: await site.newDatabase() }).start();

    await site.mailThrough(await node.newApp(MAILING));

    expect(await node.stop()).toBe(0);
  });

  test.each([
    ['', 'add ?sslmode=verify-full to DATABASE_URL'],
    ['sslmode=verify-full', 'sslrootcert=/path/to/ca.pem'],
    ['sslmode=verify-full&sslrootcert=/no/ca.pem', "no such file or directory, open '/no/ca.pem'"],
  ])('with the parameters "%s", the start says: %s', async (search, hint) => {
    const node = site.node({ DATABASE_URL: changed(site.postgres.url, { search }) });

    expect(await refusedStart(node)).toContain(hint);
  });
});

describe('Redis that demands TLS, with a private CA', () => {
  const settings = (port) => [
    ['port', 0],
    ['tls-port', port],
    ['tls-cert-file', file('server.crt')],
    ['tls-key-file', file('server.key')],
    ['tls-ca-cert-file', file('ca.crt')],
    ['tls-auth-clients', 'no'],
    ['tls-cluster', 'yes'],
    ['tls-replication', 'yes'],
  ];

  async function startRedis(...args) {
    const redis = Object.assign(new RedisProcess(), {
      port: await freePort(),
      clientOptions: { tls: { ca: fs.readFileSync(file('ca.crt')) } },
    });
    site.after(() => redis.stop());
    const tls = settings(redis.port).flatMap(([name, value]) => [`--${name}`, value]);
    return redis.start(...tls, ...args);
  }

  const URLS = {
    'one server': async () => `rediss://${hostsOf([await startRedis()])}`,
    'a Cluster': async () => `rediss+cluster://${hostsOf(await startCluster(site, startRedis))}`,
    Sentinel: async () => {
      const lines = settings('$PORT').map((setting) => setting.join(' '));
      const sentinel = await startSentinel(site, await startRedis(), ...lines);
      return `rediss+sentinel://${hostsOf([sentinel])}/main`;
    },
  };

  test.each(Object.keys(URLS))(
    '%s needs NODE_EXTRA_CA_CERTS, and the log says so',
    async (kind) => {
      const env = { DATABASE_URL: await site.newDatabase(), REDIS_URL: await URLS[kind]() };
      const node = await site.node(env).start();
      await node.child.waitFor('set NODE_EXTRA_CA_CERTS');
      await node.stop();

      await node.start({ NODE_EXTRA_CA_CERTS: file('ca.crt') });

      await site.mailThrough(await node.newApp(MAILING));
      expect(await healthOf(node)).toEqual({ database: 'up', redis: 'up' });
      expect(node.child.output).not.toContain('The job queue fails');
    },
  );
});
