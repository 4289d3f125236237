import fc from 'fast-check';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { newGroup, TestWorkspace } from '../workspaces/support.js';
import {
  assign,
  expireAssignment,
  expireTeamRole,
  newPolicy,
  newTeam,
  tomorrow,
} from './support.js';
import {
  CONDITIONS,
  grantsOf,
  heldOnlyIn,
  holdingsOf,
  meets,
  policiesOn,
  reasonFor,
  SCOPES,
  USERS,
  WORKSPACE_SCOPE,
  world,
} from './worlds.js';

const doorwell = useDoorwell();

/** Makes the world through the API, in an application of its own. */
async function build({ roles, users, teams, groups, workspace, policies }) {
  const app = await doorwell.newApp();
  const api = app.backend;
  const made = await Promise.all(roles.map((permissions) => app.newRole(permissions)));
  const termsOf = ({ role, scope, expiry }) => ({
    role_id: made[role].id,
    scope,
    expires_at: expiry === 'never' ? null : tomorrow(),
  });
  const company = workspace && (await TestWorkspace.create(app, { scope: WORKSPACE_SCOPE }));
  const ids = [];
  for (const [index, { active, holdings, level }] of users.entries()) {
    // Only an account can be inactive or join anything but a team, and one active user has an account too.
    const needsAccount =
      index === 0 || !active || company || groups.some(({ members }) => members.includes(index));
    const id = (ids[index] = needsAccount ? await newAccount(app, index) : `user-${index}`);
    if (company) await ok(company.put({ id }));
    for (const holding of holdings) {
      const assignment = await ok(assign(api, id, made[holding.role], termsOf(holding)));
      if (holding.expiry === 'past') await expireAssignment(doorwell, assignment);
    }
    if (level) await ok(api.put(`users/${id}/attributes`, { attributes: { level } }));
    if (!active) await doorwell.setUserStatus(id, 'suspended');
  }
  for (const [path, create, all] of [
    ['teams', newTeam, teams],
    ['groups', newGroup, groups],
  ]) {
    for (const { members, holdings } of all) {
      const team = await create(api, { members: members.map((user) => ids[user]) });
      for (const holding of holdings) {
        const teamRole = await ok(api.post(`${path}/${team.id}/roles`, termsOf(holding)));
        if (holding.expiry === 'past') await expireTeamRole(doorwell, team, teamRole);
      }
    }
  }
  // Last, so that those who are no members still have roles there through teams and groups.
  for (const [user, id] of company ? ids.entries() : []) {
    if (!workspace.members.includes(user)) await ok(company.remove({ id }));
  }
  if (company && !workspace.active) await company.setStatus('suspended');
  for (const { permission, condition, permit, active, priority } of policies) {
    await newPolicy(app, permission, CONDITIONS[condition][0], {
      on_missing_attr: permit ? 'permit' : 'deny',
      is_active: active,
      priority,
    });
  }
  return { api, ids, roleIds: made.map(({ id }) => id) };
}

async function newAccount(app, index) {
  const text = 'INSERT INTO users (organization_id, email) VALUES ($1, $2) RETURNING id';
  return (await doorwell.sql(text, [app.organizationId, `${index}@example.com`]))[0].id;
}

async function compareAnswers(world, { api, ids, roleIds }, { permission, owner, risky }, seen) {
  const [resource, context] = [{ owner: ids[owner] }, { risky }];
  const guarded = policiesOn(world, permission).length > 0;
  const whoCan = await Promise.all(
    SCOPES.map(
      async (scope) =>
        (await api.get(`authz/who-can?permission=${permission}&scope=${scope ?? ''}`)).body,
    ),
  );
  for (const [at, scope] of SCOPES.entries()) {
    const holders = USERS.filter((user) => grantsOf(world, user, permission, scope).length > 0);
    expect(whoCan[at].data.map(({ user_id }) => user_id)).toEqual(
      holders.map((user) => ids[user]).sort(),
    );
    expect([whoCan[at].total, whoCan[at].conditional ?? false]).toEqual([
      holders.length,
      guarded && holders.length > 0,
    ]);
  }

  for (const [user, user_id] of ids.entries()) {
    const reasons = SCOPES.map((scope) =>
      reasonFor(world, user, permission, scope, { id: user_id, resource, context }),
    );
    const compareIn = async (scope, at) => {
      const question = { user_id, permission, permissions: [permission], scope, resource, context };
      const [check, bulk, explanation] = await Promise.all(
        ['check', 'check-bulk', 'explain'].map((route) => ok(api.post(`authz/${route}`, question))),
      );
      expect(explanation.reason).toBe(reasons[at]);
      expect([check.allowed, bulk.results[permission], explanation.allowed]).toEqual(
        Array(3).fill(reasons[at] === 'granted'),
      );
      expect(explanation.grants.map(({ role_id }) => role_id).sort()).toEqual(
        grantsOf(world, user, permission, scope)
          .map(({ role }) => roleIds[role])
          .sort(),
      );
      expect(whoCan[at].data.find((holder) => holder.user_id === user_id)?.grants ?? []).toEqual(
        explanation.grants,
      );
      seen.add(reasons[at]);
      for (const { why } of explanation.near_misses) seen.add(why);
      if (explanation.grants.some(({ group_id }) => group_id)) seen.add('through a group');
    };
    await Promise.all(SCOPES.map(compareIn));

    const resources = SCOPES.map((scope) => ({ id: `in ${scope}`, scope, attributes: resource }));
    expect(
      (await ok(api.post('authz/filter', { user_id, permission, context, resources }))).allowed_ids,
    ).toEqual(resources.filter((_, at) => reasons[at] === 'granted').map(({ id }) => id));
    const held = holdingsOf(world, user).filter(({ role }) =>
      world.roles[role].some((name) => meets(name, permission)),
    );
    const where = SCOPES.filter((scope) => held.some((holding) => holding.scope === scope));
    expect(await ok(api.get(`authz/scopes?user_id=${user_id}&permission=${permission}`))).toEqual({
      global: where.includes(null),
      scopes: where.filter(Boolean),
      conditional: guarded && where.length > 0,
    });
  }
}

async function compareImpact(before, { api, ids, roleIds }, seen) {
  const { role, permissions } = before.proposal;
  const after = { ...before, roles: before.roles.with(role, permissions) };
  const impact = await ok(api.post(`roles/${roleIds[role]}/impact`, { permissions }));
  for (const [change, one, other] of [
    ['gained', after, before],
    ['lost', before, after],
  ]) {
    const expected = one.roles[role].toSorted().flatMap((permission) => {
      const users = heldOnlyIn(one, other, permission).map((user) => ids[user]);
      return users.length > 0
        ? { permission, users_count: users.length, sample_user_ids: users.sort() }
        : [];
    });
    expect(impact[change].filter(({ users_count }) => users_count > 0)).toEqual(expected);
    if (expected.length > 0) seen.add(change);
  }
}

test('check, bulk, explain, who-can, scopes, filter and impact all agree with a naive reference', async () => {
  const seen = new Set();
  const property = fc.asyncProperty(world, async (world) => {
    const built = await build(world);
    for (const question of world.questions) await compareAnswers(world, built, question, seen);
    await compareImpact(world, built, seen);
  });
  await fc.assert(property, { seed: 2718, numRuns: 30, endOnFailure: true });
  expect([...seen].sort()).toEqual([
    'expired',
    'gained',
    'granted',
    'lost',
    'no_matching_grant',
    'not_a_member',
    'other_scope',
    'policy_denied',
    'through a group',
    'user_not_active',
    'workspace_suspended',
  ]);
});
