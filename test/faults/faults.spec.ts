import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { eventually, ok } from '../support/client.js';
import {
  Balancer,
  describeExchange,
  isOpen,
  isUnanswered,
  isWrite,
  outcomeOf,
} from './balancer.js';
import { Cluster } from './cluster.js';
import { Ledger } from './ledger.js';
import { Load } from './load.js';

// One story, told in order: the load starts, each fault strikes it, and then the books are checked.

// Every step waits for a condition, so a busy machine only takes longer.
jest.setTimeout(600_000);

const PATIENCE_MS = 180_000;

const cluster = new Cluster();
const { postgres, redis, smtp, receiver } = cluster;
let nodes, balancer, ledger, load;

beforeAll(async () => {
  await cluster.start();
  ({ nodes } = cluster);
  balancer = new Balancer(nodes);
  ledger = new Ledger(balancer);
  load = new Load(balancer, ledger);
});

afterAll(async () => {
  await Promise.all([cluster.stop(), load?.abandon(), balancer?.close()]);
});

/** Polls gently, since most probes here open a connection. */
const until = (probe) =>
  eventually(
    Object.assign(async () => (await probe()) || sleep(200), { toString: () => String(probe) }),
    PATIENCE_MS,
  );

const health = () => Promise.all(nodes.map((node) => ok(node.anonymous.get('/health'))));
const bothReport = (store, state) =>
  until(async () => (await health()).every(({ stores }) => stores[store] === state));

/** Both nodes take traffic, and every client gets its work done. */
async function underLoad() {
  await until(() => balancer.rotation.length === nodes.length);
  await until(load.progress(3));
}

/** Each of the two nodes has given such an exchange a few times. */
const onBoth = (recorded, matches) => () =>
  nodes.every(
    (node) => recorded().filter((each) => each.node === node && matches(each)).length > 4,
  );

async function expectUnnoticed(recorded) {
  const exchanges = recorded();
  await until(() => !exchanges.some(isOpen));
  expect(exchanges.filter(isUnanswered).map(describeExchange)).toEqual([]);
}

async function outboxDrained() {
  await until(async () => {
    // Skips the waits of minutes that follow a second failure. Shorter ones run their course.
    await cluster.sql(`UPDATE outbox SET due_at = now() WHERE due_at > now() + interval '31 s'`);
    return (await cluster.sql('SELECT FROM outbox')).length === 0;
  });
}

test('two nodes that start together on an empty database migrate and bootstrap once', async () => {
  const [counts] = await cluster.sql(`SELECT
    (SELECT count(*)::int - count(DISTINCT name)::int FROM migrations) AS repeated_migrations,
    (SELECT count(*)::int FROM organizations) AS organizations,
    (SELECT count(*)::int FROM applications) AS applications,
    (SELECT count(*)::int FROM users) AS operators`);
  expect(counts).toEqual({
    repeated_migrations: 0,
    organizations: 2,
    applications: 2,
    operators: 1,
  });
});

describe('under load', () => {
  beforeAll(async () => {
    await load.prepare(cluster);
    load.start();
    await underLoad();
  });
  afterEach(underLoad);
  afterAll(() => load.stop());

  /** Strikes in the instant that the node answers one write while it works on another. */
  async function midWrite(node, strike) {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const isItsWrite = (exchange) => exchange.node === node && isWrite(exchange);
    for await (const [ended] of on(balancer, 'ended', { signal })) {
      const open = balancer.exchanges.filter(isOpen);
      if (isItsWrite(ended) && ended.status < 300 && open.some(isItsWrite)) return strike();
    }
  }

  test('each node is killed, in the middle of writes and deliveries', async () => {
    const cut = { writes: 0, deliveries: 0 };
    // Which node holds a delivery is luck, so this goes on until the blows have landed.
    for (let round = 0; round < nodes.length || !cut.writes || !cut.deliveries; round++) {
      expect(round).toBeLessThan(8);
      const victim = nodes[round % nodes.length];
      const { hook } = load;
      await until(() => hook.hold().held.length >= 4);
      const recorded = balancer.record();

      await midWrite(victim, () => victim.stop('SIGKILL'));
      await until(load.progress(1));

      cut.writes += recorded().filter(
        (each) => isWrite(each) && each.error === 'ECONNRESET',
      ).length;
      // A delivery that was never answered has not arrived.
      for (const response of hook.held.filter(({ destroyed }) => destroyed)) {
        hook.requests = hook.requests.filter(({ headers }) => headers !== response.req.headers);
        cut.deliveries++;
      }
      hook.answer(200);
      await victim.start();
      await underLoad();
    }
  });

  describe('with no restart of a node', () => {
    let processes;
    beforeAll(() => void (processes = nodes.map(({ child }) => child)));

    test.each([
      ['restarts', () => postgres.stop(), 'database system was shut down at'],
      ['crashes', () => postgres.crash(), 'automatic recovery in progress'],
    ])('PostgreSQL %s', async (_, stop, logged) => {
      await midWrite(nodes[0], stop);
      const recorded = balancer.record();
      await until(onBoth(recorded, (each) => each.status === 503 && isWrite(each)));
      await until(onBoth(recorded, (each) => each.status === 503 && !isWrite(each)));
      await bothReport('database', 'down');

      await postgres.start();
      expect(postgres.child.output).toContain(logged);
    });

    test('Redis is emptied, and no client notices', async () => {
      const recorded = balancer.record();
      await until(async () => (await cluster.jobCount()) > 50);
      await cluster.onRedis((client) => client.flushall());
      await underLoad();
      await expectUnnoticed(recorded);
    });

    test('Redis stops and comes back empty, and no client notices', async () => {
      const recorded = balancer.record();
      await redis.stop();
      await bothReport('redis', 'down');
      const owed = ledger.mails.length;
      await until(() => smtp.recipients.includes(ledger.mails[owed + 5]));

      await redis.start();
      await bothReport('redis', 'up');
      await expectUnnoticed(recorded);
    });

    test('SMTP and the webhook receiver stop, and no client notices', async () => {
      const recorded = balancer.record();
      const [{ now }] = await cluster.sql('SELECT now()');
      receiver.stop();
      await smtp.stop();
      const failing = `SELECT topic FROM outbox WHERE attempts > 0 AND created_at > $1
                       GROUP BY topic HAVING count(*) >= 10`;
      await until(async () => (await cluster.sql(failing, [now])).length === 2);

      await Promise.all([receiver.start(), smtp.start()]);
      await expectUnnoticed(recorded);
    });

    test('both nodes have recovered: they are healthy, write, and wait for jobs', async () => {
      expect(processes.map(({ ended }) => ended)).toEqual([undefined, undefined]);
      await until(async () => (await health()).every(({ status }) => status === 'ok'));
      await until(onBoth(balancer.record(), (each) => each.status === 201));
      const jobs = await cluster.jobCount();
      await until(async () => (await cluster.jobCount()) > jobs);
      await until(async () => {
        const clients = await cluster.onRedis((client) => client.client('LIST'));
        return clients.match(/cmd=bzpopmin/g)?.length === nodes.length;
      });
    });
  });

  test('a rolling SIGTERM drops no request', async () => {
    const recorded = balancer.record();
    for (const node of nodes) {
      const signalled = balancer.record();
      const exited = node.stop('SIGTERM');
      await node.child.waitFor('Shutting down');
      // A client that has not heard yet, on a connection that it has kept open.
      await ledger.spotCheck('sessions', load.dashboard, node);
      expect(await exited).toBe(0);
      const retired = signalled().filter((each) => each.node === node && each.closesConnection);

      await node.start();
      await underLoad();
      await expectUnnoticed(recorded);
      expect(retired).toContainEqual(expect.objectContaining({ reusedConnection: true }));
    }
  });
});

describe('a node that freezes', () => {
  const assignRole = (name, node) =>
    balancer.send(load.api('POST', `users/${name}/roles`, { role_id: load.role.id }), node);

  /** The first node freezes while its write is next in line for a lock. Then the other writes. */
  async function freezeAt(lock, subject, othersSubject) {
    const [frozen, other] = nodes;
    const holder = new pg.Client(postgres.url);
    await holder.connect();
    await holder.query(`BEGIN; ${lock}`);
    const stuck = assignRole(subject, frozen);
    await until(async () => (await cluster.sql('SELECT FROM pg_locks WHERE NOT granted')).length);
    frozen.child.process.kill('SIGSTOP');
    await holder.end();

    const next = await assignRole(othersSubject, other);
    frozen.child.process.kill('SIGCONT');
    return { frozen: outcomeOf(await stuck), other: outcomeOf(next) };
  }

  test('at the change counter has sent its commit already, and blocks nobody', async () => {
    const outcomes = await freezeAt('SELECT FROM change_counter FOR UPDATE', 'one', 'another');
    expect(outcomes).toEqual({ frozen: 201, other: 201 });
    expect(postgres.child.output).not.toContain('idle-in-transaction timeout');
  });

  test('in mid-transaction does not block the other for good', async () => {
    const outcomes = await freezeAt('LOCK TABLE role_assignments', 'same', 'same');
    expect(outcomes).toEqual({ frozen: 'SERVICE_UNAVAILABLE', other: 201 });
    expect(postgres.child.output).toContain('idle-in-transaction timeout');
    expect(outcomeOf(await assignRole('later', nodes[0]))).toBe(201);
  });
});

describe('afterwards', () => {
  beforeAll(outboxDrained);

  test('every answer was one that a client can expect', () => {
    const failures = balancer.exchanges.filter(({ status }) => status >= 500 && status !== 503);
    const hung = balancer.exchanges.filter(({ error }) => error === 'ABORT_ERR');
    expect([...load.surprises, ...[...failures, ...hung].map(describeExchange)]).toEqual([]);
  });

  test.each([
    ['no answered write is missing', 'writes', 100],
    ['no revoked credential was accepted', 'revocations', 100],
    ['no valid session was signed out', 'sessions', 4],
  ])('%s', async (_, kind, atLeast) => {
    expect(await ledger.audit(kind)).toEqual([]);
    expect(ledger[kind].length).toBeGreaterThanOrEqual(atLeast);
  });

  test('every mail and webhook has arrived', () => {
    expect([...ledger.missingMails(smtp), ...ledger.missingHooks(load.hook)]).toEqual([]);
    expect(Math.min(ledger.mails.length, ledger.hooks.length)).toBeGreaterThan(50);
  });
});

describe('the checks notice', () => {
  /** Changes the database behind the nodes' backs, and makes them forget what they had cached. */
  const tamper = (statement, values) =>
    cluster.sql(
      `WITH forget AS (UPDATE changes SET stamp = gen_random_uuid()) ${statement}`,
      values,
    );

  test('a write that is lost', async () => {
    const claim = ledger.writes.find(({ id }) => id);
    await tamper('DELETE FROM users WHERE id = $1', [claim.id]);
    expect(await ledger.audit('writes', [claim])).toEqual(
      Array(2).fill(expect.stringMatching(/USER_NOT_FOUND$/)),
    );
  });

  test('a revoked key that works', async () => {
    const claim = ledger.revocations.find(({ id }) => id);
    await tamper('UPDATE api_keys SET revoked_at = NULL WHERE id = $1', [claim.id]);
    expect(await ledger.audit('revocations', [claim])).toEqual(
      Array(2).fill(expect.stringMatching(/: 200$/)),
    );
  });

  test('sessions that are signed out', async () => {
    await tamper('UPDATE sessions SET revoked_at = now()');
    expect(await ledger.audit('sessions')).toHaveLength(2 * ledger.sessions.length);
  });

  test('a mail and a webhook that are dropped', async () => {
    receiver.stop();
    await smtp.stop();
    await load.signUp();
    await until(
      async () => (await cluster.sql('SELECT FROM outbox WHERE attempts > 0')).length === 2,
    );
    await cluster.sql('DELETE FROM outbox');
    await Promise.all([receiver.start(), smtp.start()]);
    await outboxDrained();
    expect(ledger.missingMails(smtp)).toEqual(ledger.mails.slice(-1));
    expect(ledger.missingHooks(load.hook)).toEqual(ledger.hooks.slice(-1));
  });
});
