// Writes to roles: how many are assigned in a second, and what a change to one does to checks.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { Deployment } from '../support/deployment.js';
import { expectStatus, postJson, sendJson } from '../support/load.js';
import { compete, CONNECTIONS, overHttp } from '../support/rounds.js';
import { checksOf, deploymentOf, rehearse } from './checking.js';
import { makeWorld } from './world.js';

const SLOW_FLUSH_MS = 5;
const BULK = 1000;

async function newTenant(deployment, name) {
  const { api, path, key } = await deployment.newApplication(name);
  const role = { name: 'member', display_name: 'Member', permissions: ['posts:read'] };
  const role_id = (await api('POST', 'roles', role)).data.id;
  const headers = { 'x-api-key': key };
  return {
    one: () => ({
      bytes: postJson(`${path}/users/${randomUUID()}/roles`, headers, { role_id }),
      verify: (reply) => expectStatus(reply, 201),
    }),
    attribute: () => ({
      bytes: sendJson('PUT', `${path}/users/${randomUUID()}/attributes`, headers, {
        attributes: { plan: 'free' },
      }),
      verify: (reply) => expectStatus(reply, 200),
    }),
    bulk() {
      const assignments = Array.from({ length: BULK }, () => ({ user_id: randomUUID(), role_id }));
      return {
        bytes: postJson(`${path}/role-assignments/bulk`, headers, { assignments }),
        verify: (reply) => assert.equal(JSON.parse(reply.body).data?.assigned, BULK, reply.body),
      };
    },
  };
}

async function assigners(defer, flushMs) {
  const deployment = await Deployment.start(defer);
  const tenants = [];
  while (tenants.length < CONNECTIONS)
    tenants.push(await newTenant(deployment, `App ${tenants.length}`));
  // PostgreSQL then sleeps before each flush of its log, holding the lock that a slow disk would.
  const { client } = deployment.database;
  await deployment.restart(() =>
    client.query(`ALTER DATABASE ${client.database} SET commit_delay = ${flushMs * 1000};
                  ALTER DATABASE ${client.database} SET commit_siblings = 0`),
  );
  const disk = flushMs ? `, ${flushMs} ms flush` : '';
  return {
    // It also has an audit entry and outdates a cache, but has a commit of its own.
    [`an attribute${disk}`]: overHttp(deployment, tenants[0].attribute),
    [`one application${disk}`]: overHttp(deployment, tenants[0].one),
    [`an application each${disk}`]: overHttp(deployment, (index) => tenants[index].one()),
    [`one connection${disk}`]: overHttp(deployment, tenants[0].one, 1),
    [`bulk of ${BULK}, one connection${disk}`]: overHttp(deployment, tenants[0].bulk, 1),
  };
}

export async function compareAssignments(defer, targets, pace) {
  const contenders = { ...(await assigners(defer, 0)), ...(await assigners(defer, SLOW_FLUSH_MS)) };
  const { ratio } = await compete('Role assignments', contenders, pace);
  // Three times what assignments reached with a commit each: 0.57 and 0.96 of an attribute's rate.
  for (const [disk, target] of [
    ['', 1.7],
    [`, ${SLOW_FLUSH_MS} ms flush`, 2.9],
  ]) {
    for (const name of [`one application${disk}`, `an application each${disk}`])
      targets.atLeast(
        `assignments a second: ${name} / an attribute`,
        ratio(name, `an attribute${disk}`, 'per second'),
        target,
      );
  }
}

/** Checks by 100,000 cached users who all hold one role, beside three others each. */
async function crowd(defer, world) {
  const { deployment, tenants } = await deploymentOf(defer, [world]);
  const [{ api }] = tenants;
  const everyone = { name: 'everyone', display_name: 'Everyone', permissions: ['news:read'] };
  const role_id = (await api('POST', 'roles', everyone)).data.id;
  for (let at = 0; at < world.users.length; at += BULK) {
    const assignments = world.users
      .slice(at, at + BULK)
      .map((user) => ({ user_id: user.id, role_id }));
    await api('POST', 'role-assignments/bulk', { assignments });
  }
  const run = overHttp(deployment, await rehearse(deployment, checksOf(tenants)));
  const after = (changes) => async (seconds) => {
    await api('PUT', `roles/${role_id}`, changes(randomUUID().slice(0, 8)));
    return run(seconds);
  };
  return { run, after };
}

export async function compareRoleChanges(defer, targets, pace) {
  const world = makeWorld({ users: 100_000, roles: 100 });
  // Two deployments, since a change reaches each user only at their next check.
  const [quiet, { after }] = [await crowd(defer, world), await crowd(defer, world)];
  const changed = {
    'after a new name': after((word) => ({ display_name: word })),
    'after new permissions': after((word) => ({ permissions: ['news:read', `news:a${word}`] })),
  };
  const title = 'Checks in the second after a change to a role that 100,000 hold';
  const { ratio } = await compete(title, { quiet: quiet.run, ...changed }, pace);
  for (const name of Object.keys(changed))
    targets.atLeast(`checks a second ${name} / quiet`, ratio(name, 'quiet', 'per second'), 0.9);
}
