import { eventually, ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { PostgresProcess } from '../support/postgres.js';
import { queryServer } from '../support/stores.js';
import { changed, MAILING, refusedStart, untilReady, useSite } from './site.js';

const site = useSite();
const standby = new PostgresProcess();

beforeAll(() => standby.createStandbyOf(site.postgres));
afterAll(() => standby.destroy());

async function standbyCatchesUp() {
  await standby.sql('SELECT pg_wal_replay_resume()');
  const [{ lsn }] = await site.postgres.sql('SELECT pg_current_wal_lsn() AS lsn');
  await eventually(
    async () => (await standby.sql('SELECT pg_last_wal_replay_lsn() >= $1 AS ok', [lsn]))[0].ok,
  );
}

async function standbyLags() {
  await standbyCatchesUp();
  await standby.sql('SELECT pg_wal_replay_pause()');
  await eventually(
    async () => (await standby.sql('SELECT pg_get_wal_replay_pause_state() s'))[0].s === 'paused',
  );
}

async function deploy(mode) {
  const url = await site.newDatabase();
  const link = await site.link(url);
  const node = await site.node(await site.reach(link.url, mode)).start();
  return { url, link, node, app: await node.newApp(MAILING) };
}

const write = (app) => {
  const name = unique('role');
  return app.backend.post('roles', { name, display_name: name, permissions: ['posts:read'] });
};

const untilWritesPass = (app) =>
  eventually(async () => (await race(20, () => write(app))).tally[201] === 20);

const untilDeserted = (server, url) =>
  eventually(async () => {
    const name = new URL(url).pathname.slice(1);
    return (
      (await server.sql('SELECT FROM pg_stat_activity WHERE datname = $1', [name])).length === 0
    );
  });

describe.each(['none', 'session', 'transaction'])('with the pooler mode %s', (mode) => {
  test('a lagging standby at the address answers nothing, and the node returns to the primary', async () => {
    const { url, link, node, app } = await deploy(mode);
    const { id, key } = await ok(app.backend.post('api-keys'));
    const revoked = app.public.with({ 'x-api-key': key });
    await ok(revoked.get('roles'));
    await standbyLags();
    await ok(app.backend.delete(`api-keys/${id}`));
    const { id: roleId } = await ok(write(app));

    // At first only new connections go astray, so a pool holds both kinds.
    link.pointAt(standby.url);
    await eventually(async () => {
      const { tally } = await race(60, () => app.backend.get(`roles/${roleId}`));
      expect(['200', 'SERVICE_UNAVAILABLE']).toEqual(expect.arrayContaining(Object.keys(tally)));
      return tally.SERVICE_UNAVAILABLE;
    });

    link.hangUp();
    for (let round = 0; round < 5; round++) {
      expect((await race(10, () => revoked.get('roles'))).tally).toEqual({
        SERVICE_UNAVAILABLE: 10,
      });
    }
    expect(await node.anonymous.get('/ready')).toBeRefused(503, 'SERVICE_UNAVAILABLE');
    expect(node.child.output).toContain('The database is a standby');

    // Connections to the standby, if any were kept, are left open.
    link.pointAt(url);
    await untilWritesPass(app);
    await untilReady(node);
    expect((await revoked.get('roles')).status).toBe(401);
    await site.mailThrough(app);
    await untilDeserted(standby, url);
  });
});

test('a node does not start on a standby, and says why', async () => {
  const url = await site.newDatabase();
  await standbyCatchesUp();
  const node = site.node({ DATABASE_URL: changed(url, { port: standby.port }) });

  expect(await refusedStart(node)).toContain('DATABASE_URL must lead to the primary');
});

// The last, because it leaves no standby.
test('a node leaves a primary that is fenced off for the promoted standby', async () => {
  const { url, link, node, app } = await deploy('none');
  const role = await app.grant('ada', ['posts:read']);
  expect(await app.can('ada', 'posts:read')).toBe(true);
  await standbyCatchesUp();

  await standby.sql('SELECT pg_promote()');
  link.pointAt(standby.url);
  await site.postgres.sql('ALTER SYSTEM SET default_transaction_read_only = on');
  await site.postgres.sql('SELECT pg_reload_conf()');

  await untilDeserted(site.postgres, url);
  await untilWritesPass(app);
  // Another node's change reaches this one only if its change feed has moved too.
  const promoted = changed(url, { port: standby.port });
  const other = await site.node({ DATABASE_URL: promoted }).start();
  await ok(
    other.anonymous
      .at(app.path)
      .with({ 'x-api-key': app.key })
      .delete(`users/ada/roles/${role.id}`),
  );
  expect(await app.can('ada', 'posts:read')).toBe(false);

  await other.stop();
  const lastJob = async () =>
    (await queryServer(promoted, 'SELECT max(id) AS id FROM bullmq.event'))[0].id;
  const before = await lastJob();
  await eventually(async () => {
    await site.mailThrough(app);
    return (await lastJob()) !== before;
  });
  await untilReady(node);
});
