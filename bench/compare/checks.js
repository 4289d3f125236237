// Permission checks: beside OPA and the limit, and beside themselves in harder conditions.
import { setTimeout } from 'node:timers/promises';
import { startFastify, startOpa } from '../peers/index.js';
import { postJson } from '../support/load.js';
import { residentMegabytes } from '../support/processes.js';
import { compete, cpuDuring, overHttp } from '../support/rounds.js';
import { accessTokenOf, newAccounts } from './accounts.js';
import { checksOf, deploymentOf, expecting, rehearse } from './checking.js';
import { asDocument, makeWorld, standardWorld } from './world.js';

const CALLERS = 100;
const WRITES_PER_SECOND = 50;

async function contender(server, exchanges) {
  return overHttp(server, await rehearse(server, exchanges));
}

async function doorwell(defer, worlds, options) {
  const { deployment, tenants } = await deploymentOf(defer, worlds, options);
  return { deployment, tenants, run: await contender(deployment, checksOf(tenants)) };
}

async function opa(defer, world) {
  const exchanges = world.questions.map(({ allowed, ...input }) =>
    expecting(postJson('/v1/data/rbac/allow', {}, { input }), 'result', allowed),
  );
  return contender(await startOpa(defer, asDocument(world)), exchanges);
}

async function fastify(defer, world) {
  const exchanges = world.questions.map(({ allowed, ...question }) =>
    expecting(postJson('/check', {}, question), 'allowed', allowed),
  );
  return contender(await startFastify(defer, asDocument(world)), exchanges);
}

async function askedByUsers({ deployment, tenants: [tenant] }) {
  const role = { name: 'asker', display_name: 'Asker', permissions: ['authz:check'] };
  const role_id = (await tenant.api('POST', 'roles', role)).data.id;
  const tokens = [];
  for (const account of await newAccounts(tenant, CALLERS)) {
    await tenant.api('POST', `users/${account.id}/roles`, { role_id });
    tokens.push(await accessTokenOf(tenant, account));
  }
  const bearer = (_, n) => ({ authorization: `Bearer ${tokens[n % CALLERS]}` });
  return contender(deployment, checksOf([tenant], bearer));
}

/** The same load beside a stream of role changes, less what that stream costs on its own. */
function amidWrites({ deployment, tenants: [{ api, world }], run }) {
  let written = 0;
  const write = async (seconds) => {
    const [startedAt, writes] = [performance.now(), []];
    for (let n = 0; n < seconds * WRITES_PER_SECOND; n++) {
      await setTimeout(startedAt + (n * 1000) / WRITES_PER_SECOND - performance.now());
      const role_id = world.roles[written % world.roles.length].id;
      writes.push(api('POST', `users/other-${written++}/roles`, { role_id }));
    }
    await Promise.all(writes);
  };
  const pids = [deployment.nodes[0].pid, ...deployment.storePids];
  return async (seconds) => {
    const alone = await cpuDuring(pids, () => write(seconds));
    const both = await cpuDuring(pids, () => Promise.all([run(seconds), write(seconds)]));
    return { ...both.result[0], cpu: both.cpu - alone.cpu };
  };
}

export async function compareChecks(defer, targets, pace) {
  const world = standardWorld();
  const ours = await doorwell(defer, [world]);
  const { ratio } = await compete(
    'Permission checks at 10,000 users',
    {
      'Fastify and a Set': await fastify(defer, world),
      OPA: await opa(defer, world),
      'API key': ours.run,
      'access token': await askedByUsers(ours),
      'amid writes': amidWrites(ours),
    },
    pace,
  );
  targets.atLeast('check: OPA / API key', ratio('OPA', 'API key'), 1.5);
  targets.atMost('check: API key / Fastify', ratio('API key', 'Fastify and a Set'), 2);
  targets.atMost('check: access token / API key', ratio('access token', 'API key'), 1.2);
  targets.atMost('check: amid writes / quiet', ratio('amid writes', 'API key'), 1.3);
}

export async function compareScale(defer, targets, pace) {
  const large = await doorwell(defer, [makeWorld({ users: 100_000, roles: 100 })]);
  const many = await doorwell(
    defer,
    Array.from({ length: 1000 }, (_, seed) => makeWorld({ users: 100, roles: 10, seed })),
  );
  const { ratio } = await compete(
    'Permission checks at scale',
    {
      '10,000 users': (await doorwell(defer, [standardWorld()])).run,
      '100,000 users': large.run,
      '1,000 organizations': many.run,
    },
    pace,
  );
  targets.atMost('check: 100,000 / 10,000 users', ratio('100,000 users', '10,000 users'), 1.3);
  targets.atMost(
    'check: 1,000 / 1 organization',
    ratio('1,000 organizations', '10,000 users'),
    1.3,
  );
  const megabytes = ({ deployment }) => residentMegabytes(deployment.nodes[0].pid);
  targets.atMost('MB with 100,000 users warm', megabytes(large), 400);
  targets.atMost('MB with them in 1,000 organizations', megabytes(many), 400);
}

export async function compareDeployments(defer, targets, pace) {
  const world = standardWorld();
  const { deployment, tenants } = await deploymentOf(defer, [world]);
  await deployment.addNode();
  const next = await rehearse(deployment, checksOf(tenants));
  const { nodes, storePids } = deployment;
  const { ratio } = await compete(
    'Permission checks by deployment',
    {
      'one node': overHttp({ nodes: [nodes[0]], storePids }, next),
      'two nodes': overHttp(deployment, next),
      embedded: (await doorwell(defer, [world], { stores: 'embedded' })).run,
    },
    pace,
  );
  targets.note('check: two nodes / one', ratio('two nodes', 'one node'));
  targets.note('check: embedded / PostgreSQL', ratio('embedded', 'one node'));
}
