// What workspaces and groups add to a check, and how their lists hold up at the stated limits.
import assert from 'node:assert/strict';
import { timeLists } from '../growth/measure.js';
import { expectStatus, postJson, sendJson } from '../support/load.js';
import { compete, overHttp } from '../support/rounds.js';
import { checksOf, deploymentOf, expecting, rehearse } from './checking.js';
import { makeWorld, standardWorld } from './world.js';

const USERS = 100_000;
const WORKSPACES_OF_CONSULTANT = 1000;

async function rewritten(defer, world, statements) {
  const { deployment, tenants } = await deploymentOf(defer, [world]);
  await deployment.withDatabase(async (client) => {
    for (const statement of statements(tenants[0])) await client.query(statement);
    await client.query('VACUUM ANALYZE');
  });
  return { deployment, tenant: tenants[0] };
}

async function direct(defer, world) {
  const { deployment, tenants } = await deploymentOf(defer, [world]);
  return overHttp(deployment, await rehearse(deployment, checksOf(tenants)));
}

/** A group for each role, with that role's holders. */
async function throughGroups(defer, world) {
  const { deployment, tenant } = await rewritten(defer, world, ({ id, organizationId }) => [
    `INSERT INTO teams (id, organization_id, name)
     SELECT id, '${organizationId}', name FROM roles WHERE application_id = '${id}'`,
    'INSERT INTO team_roles (team_id, role_id) SELECT id, id FROM teams',
    `WITH moved AS (DELETE FROM role_assignments WHERE application_id = '${id}' RETURNING *)
     INSERT INTO team_members (team_id, subject) SELECT role_id, subject FROM moved`,
  ]);
  return overHttp(deployment, await rehearse(deployment, checksOf([tenant])));
}

/** Each user holds their roles in one of `count` workspaces. */
async function inWorkspaces(defer, world, count) {
  const scopeOf = new Map(world.users.map(({ id }, n) => [id, `company:${n % count}`]));
  const { deployment, tenant } = await rewritten(defer, world, ({ organizationId }) => [
    {
      text: `
        WITH placed AS (SELECT * FROM unnest($2::uuid[], $3::text[]) placed (user_id, scope)),
        made AS (
          INSERT INTO workspaces (organization_id, name, slug, scope, members_count)
          SELECT $1, scope, replace(scope, ':', '-'), scope, count(*) FROM placed GROUP BY scope
          RETURNING id, scope),
        joined AS (INSERT INTO workspace_members SELECT id, user_id, 'manual' FROM placed JOIN made USING (scope))
        UPDATE role_assignments SET scope = placed.scope FROM placed WHERE subject = user_id::text`,
      values: [organizationId, [...scopeOf.keys()], [...scopeOf.values()]],
    },
  ]);
  const exchanges = world.questions.map(({ user, permission, allowed }) => {
    const body = { user_id: user, permission, scope: scopeOf.get(user) };
    return expecting(
      postJson(`${tenant.path}/authz/check`, { 'x-api-key': tenant.key }, body),
      'allowed',
      allowed,
    );
  });
  return { deployment, tenant, run: overHttp(deployment, await rehearse(deployment, exchanges)) };
}

/** Adds a workspace and a group that everyone is in, and puts one user into 1,000 workspaces. */
async function atTheLimits({ deployment, tenant }) {
  const { api, path, key, id, world } = tenant;
  const [[consultant, someone], [role]] = [world.users, world.roles];
  const big = (await api('POST', 'workspaces', { name: 'Everyone' })).data;
  const group = (await api('POST', 'groups', { name: 'Everyone' })).data;
  await deployment.withDatabase((client) =>
    client.query(`
      INSERT INTO workspace_members SELECT '${big.id}', id, 'manual' FROM users
      WHERE organization_id = '${tenant.organizationId}';
      UPDATE workspaces SET members_count = ${USERS} WHERE id = '${big.id}';
      INSERT INTO team_members (team_id, subject)
      SELECT '${group.id}', user_id FROM workspace_members WHERE workspace_id = '${big.id}';
      INSERT INTO role_assignments (application_id, role_id, subject, scope)
      SELECT '${id}', '${role.id}', user_id, '${big.scope}' FROM workspace_members WHERE workspace_id = '${big.id}';
      ANALYZE`),
  );
  for (let n = 2; n < WORKSPACES_OF_CONSULTANT; n++)
    await api('PUT', `workspaces/company-${n}/members/${consultant.id}`, { roles: [role.name] });
  await deployment.withDatabase((client) => client.query('VACUUM ANALYZE'));

  const ask = (method, route, check, body) => () => ({
    bytes: sendJson(method, `${path}/${route}`, { 'x-api-key': key }, body),
    verify(reply) {
      expectStatus(reply, 200);
      check(JSON.parse(reply.body));
    },
  });
  const page = (route, total) => ask('GET', route, (reply) => assert.equal(reply.total, total));
  const [permission] = role.permissions;
  let turn = 0;
  return {
    workspaces: page('workspaces', USERS + 1),
    'workspaces, searched': page('workspaces?search=every', 1),
    "a workspace's members": page('workspaces/everyone/members', USERS),
    "a workspace's members, searched": page(`workspaces/everyone/members?search=${someone.id}`, 1),
    "a group's members": page(`groups/${group.id}/members`, USERS),
    "a member's new roles": () => {
      const roles = [role.name, world.roles[1 + (turn++ % 2)].name];
      return ask(
        'PUT',
        `workspaces/everyone/members/${someone.id}`,
        ({ data }) => assert.equal(data.roles.length, 2),
        { roles },
      )();
    },
    'who-can in the workspace': page(
      `authz/who-can?permission=${permission}&scope=${big.scope}`,
      USERS,
    ),
    "a user's 1,000 workspaces": ask('GET', `users/${consultant.id}/workspaces`, ({ data }) =>
      assert.equal(data.length, WORKSPACES_OF_CONSULTANT),
    ),
    "that user's check": ask('POST', 'authz/check', ({ allowed }) => assert(allowed), {
      user_id: consultant.id,
      permission,
      scope: 'company:500',
    }),
  };
}

export async function compareWorkspaces(defer, targets, pace) {
  const world = standardWorld();
  const { ratio } = await compete(
    'Permission checks by the way that a role is held',
    {
      directly: await direct(defer, world),
      'in a workspace': (await inWorkspaces(defer, world, 100)).run,
      'through a group': await throughGroups(defer, world),
    },
    pace,
  );
  for (const way of ['in a workspace', 'through a group'])
    targets.atMost(`check: ${way} / directly`, ratio(way, 'directly'), 1.2);
}

export async function compareWorkspaceScale(defer, targets, pace) {
  const world = makeWorld({ users: USERS, roles: 100 });
  const [few, many] = [
    await inWorkspaces(defer, world, 100),
    await inWorkspaces(defer, world, USERS),
  ];
  const contenders = { '100 workspaces': few.run, '100,000 workspaces': many.run };
  const { ratio } = await compete('Permission checks of 100,000 users', contenders, pace);
  targets.atMost(
    'check: 100,000 / 100 workspaces',
    ratio('100,000 workspaces', '100 workspaces'),
    1.3,
  );
  await timeLists(targets, many.deployment.port, await atTheLimits(many));
}
