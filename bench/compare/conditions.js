// Checks that a policy has a say in: a role must allow it, and the user must own the resource.
import { startCerbos } from '../peers/index.js';
import { postJson } from '../support/load.js';
import { compete, overHttp } from '../support/rounds.js';
import { deploymentOf, expecting, rehearse } from './checking.js';
import { standardWorld } from './world.js';

/** Every third resource is someone else's. */
function questionsOf(world) {
  return world.questions.map(({ user, permission, allowed }, n) => {
    const isOwn = n % 3 > 0;
    return { user, permission, owner_id: isOwn ? user : 'another', allowed: allowed && isOwn };
  });
}

async function doorwell(defer, world) {
  const { deployment, tenants } = await deploymentOf(defer, [world]);
  const [{ api, path, key }] = tenants;
  const expression = 'resource.owner_id == user.id';
  await api('POST', 'policies', {
    name: 'Owners',
    permission: '*:*',
    expression,
    expression_type: 'expression',
  });
  const exchanges = questionsOf(world).map(({ user, permission, owner_id, allowed }) => {
    const body = { user_id: user, permission, resource: { id: '1', owner_id } };
    return expecting(
      postJson(`${path}/authz/check`, { 'x-api-key': key }, body),
      'allowed',
      allowed,
    );
  });
  return overHttp(deployment, await rehearse(deployment, exchanges));
}

function cerbosPolicies({ permissions, roles }) {
  const condition = { match: { expr: 'R.attr.owner_id == P.id' } };
  const rules = new Map(permissions.map((name) => [name.split(':')[0], []]));
  for (const name of permissions) {
    const [resource, action] = name.split(':');
    const holding = roles
      .filter((role) => role.permissions.includes(name))
      .map((role) => role.name);
    if (holding.length > 0)
      rules
        .get(resource)
        .push({ actions: [action], effect: 'EFFECT_ALLOW', roles: holding, condition });
  }
  return [...rules].map(([resource, rules]) => ({
    apiVersion: 'api.cerbos.dev/v1',
    resourcePolicy: { resource, version: 'default', rules },
  }));
}

/** Cerbos stores no users, so each request brings the user's roles. */
async function cerbos(defer, world) {
  const server = await startCerbos(defer, cerbosPolicies(world));
  const rolesOf = new Map(world.users.map(({ id, roles }) => [id, roles.map(({ name }) => name)]));
  const exchanges = questionsOf(world).map(({ user, permission, owner_id, allowed }) => {
    const [kind, action] = permission.split(':');
    const body = {
      principal: { id: user, roles: rolesOf.get(user) },
      resources: [{ actions: [action], resource: { kind, id: '1', attr: { owner_id } } }],
    };
    return expecting(
      postJson('/api/check/resources', {}, body),
      action,
      allowed ? '"EFFECT_ALLOW"' : '"EFFECT_DENY"',
    );
  });
  return overHttp(server, await rehearse(server, exchanges));
}

export async function compareConditions(defer, targets, pace) {
  const world = standardWorld();
  const contenders = { Cerbos: await cerbos(defer, world), Doorwell: await doorwell(defer, world) };
  const { ratio } = await compete('Permission checks with a condition', contenders, pace);
  targets.note('check with a condition: Cerbos / Doorwell', ratio('Cerbos', 'Doorwell'));
}
