// Password sign-in beside its hash, and what a flood of sign-ins does to everything else.
import assert from 'node:assert/strict';
import { verify } from '@node-rs/argon2';
import { Deployment } from '../support/deployment.js';
import { load } from '../support/load.js';
import { peakMegabytes, residentMegabytes } from '../support/processes.js';
import {
  compete,
  CONNECTIONS,
  inProcess,
  overHttp,
  percentile,
  rounded,
} from '../support/rounds.js';
import { newAccounts, PASSWORD, signInOf } from './accounts.js';
import { checksOf, deploymentOf, rehearse } from './checking.js';
import { doorwellClient } from './oauth.js';
import { standardWorld } from './world.js';

const WARM_UP_SECONDS = 20;
const FLOOD = { connections: 400, seconds: 15 };
/** For checks, and as many for refreshes. */
const BYSTANDERS = 8;

export async function comparePasswords(defer, targets, pace) {
  const deployment = await Deployment.start(defer);
  const application = await deployment.newApplication('Passwords');
  const accounts = await newAccounts(application, CONNECTIONS);
  const signIns = accounts.map((account) => signInOf(application, account));
  const next = (index) => signIns[index];
  const run = overHttp(deployment, next);
  // A hash that the server stored, so that both verify at the same cost.
  const { rows } = await deployment.database.client.query(
    'SELECT hash FROM passwords WHERE user_id = $1',
    [accounts[0].id],
  );
  // At so few requests a second, the compiler takes this long to get round to the route.
  await run(WARM_UP_SECONDS);
  const { ratio } = await compete(
    'Password sign-in',
    {
      'one Argon2id verification': inProcess(
        async () => assert(await verify(rows[0].hash, PASSWORD)),
        2,
      ),
      Doorwell: run,
      // With no backlog, each request does its other work alone, on cold caches.
      'Doorwell, two connections': overHttp(deployment, next, 2),
    },
    pace,
  );
  targets.atMost(
    'sign-in: Doorwell / Argon2id',
    ratio('Doorwell', 'one Argon2id verification'),
    1.5,
  );
  targets.note(
    'sign-in: the same with no backlog',
    ratio('Doorwell, two connections', 'one Argon2id verification'),
  );
}

/** The flood heeds no `Retry-After`: each connection asks again the moment it is refused. */
function floodOf(signIns, times) {
  const exchanges = signIns.map((signIn) => ({
    bytes: signIn.bytes,
    verify(reply, ms) {
      if (reply.status === 503) assert.match(reply.head, /\nretry-after: \d+/i);
      else signIn.verify(reply);
      times[reply.status === 503 ? 'sign-ins refused' : 'sign-ins served'].push(ms);
    },
  }));
  return (index) => exchanges[index];
}

export async function compareFlood(defer, targets) {
  const { deployment, tenants } = await deploymentOf(defer, [standardWorld()]);
  const { client, tokens } = await doorwellClient(deployment, BYSTANDERS + 1);
  const accounts = await newAccounts(tenants[0], FLOOD.connections);
  const [{ pid, port }] = deployment.nodes;
  const run = (next, options) => load({ ports: [port], next, ...options });
  const bystanders = {
    checks: await rehearse(deployment, checksOf(tenants)),
    refreshes: await client.refreshes(tokens),
  };
  await run(bystanders.refreshes, { connections: BYSTANDERS, seconds: 2 });

  const times = { 'sign-ins served': [], 'sign-ins refused': [] };
  const signIns = accounts.map((account) => signInOf(tenants[0], account));
  const before = residentMegabytes(pid);
  const peak = await peakMegabytes(pid, () =>
    Promise.all([
      run(floodOf(signIns, times), FLOOD),
      ...Object.entries(bystanders).map(async ([name, next]) => {
        times[name] = await run(next, { ...FLOOD, connections: BYSTANDERS });
      }),
    ]),
  );

  console.log(`\nA flood of ${FLOOD.connections} connections signing in`);
  const summary = (each) => ({
    'per second': rounded(each.length / FLOOD.seconds),
    'p50 ms': rounded(percentile(each, 0.5)),
    'p99 ms': rounded(percentile(each, 0.99)),
  });
  console.table(Object.fromEntries(Object.entries(times).map(([k, each]) => [k, summary(each)])));
  targets.atMost('flood: p99 of checks, ms', percentile(times.checks, 0.99), 100);
  targets.atMost('flood: p99 of refreshes, ms', percentile(times.refreshes, 0.99), 100);
  targets.note('flood: MB added at the peak', peak - before);
}
