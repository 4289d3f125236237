// Random applications, and what the rules of access say about them, written as plainly as possible.
import fc from 'fast-check';

const halves = (resources, actions) =>
  fc
    .tuple(fc.constantFrom(...resources), fc.constantFrom(...actions))
    .map((pair) => pair.join(':'));
const permission = halves(['posts', 'posts', 'tags', '*'], ['read', 'read', 'edit', '*']);
const permissions = fc.uniqueArray(permission, { minLength: 1, maxLength: 3 });

export const USERS = [0, 1, 2];
/** The last can be a workspace's. */
export const SCOPES = [null, 'w:1', 'w:2'];
export const WORKSPACE_SCOPE = 'w:2';
const ROLE_COUNT = 4;

/** Each has the policy's text, and the same in JavaScript, where undefined means an absent path. */
export const CONDITIONS = [
  [
    'resource.owner == user.id',
    ({ resource, id }) => (resource.owner === undefined ? undefined : resource.owner === id),
  ],
  ['user.level >= 2', ({ level }) => (level === undefined ? undefined : level >= 2)],
  [
    'not context.risky == true',
    ({ context }) => (context.risky === undefined ? undefined : !context.risky),
  ],
  ['not exists(resource.owner)', ({ resource }) => resource.owner === undefined],
];

const times = (count, item) => fc.array(item, { minLength: count, maxLength: count });
const mostly = fc.constantFrom(true, true, true, false);
const holdings = fc.uniqueArray(
  fc.record({
    role: fc.nat(ROLE_COUNT - 1),
    scope: fc.constantFrom(...SCOPES),
    expiry: fc.constantFrom('never', 'never', 'later', 'past'),
  }),
  { maxLength: 3, selector: ({ role, scope }) => `${role} ${scope}` },
);

export const world = fc.record({
  roles: times(ROLE_COUNT, permissions),
  users: times(
    USERS.length,
    fc.record({ active: mostly, holdings, level: fc.constantFrom(undefined, 1, 2, 3) }),
  ),
  teams: fc.array(fc.record({ members: fc.subarray(USERS), holdings }), { maxLength: 2 }),
  groups: fc.array(fc.record({ members: fc.subarray(USERS), holdings }), { maxLength: 2 }),
  workspace: fc.option(fc.record({ members: fc.subarray(USERS), active: fc.boolean() }), {
    freq: 4,
  }),
  policies: fc.array(
    fc.record({
      permission,
      condition: fc.nat(CONDITIONS.length - 1),
      permit: fc.boolean(),
      active: mostly,
      priority: fc.nat(2),
    }),
    { maxLength: 3 },
  ),
  questions: times(
    2,
    fc.record({
      permission,
      owner: fc.constantFrom(undefined, ...USERS),
      risky: fc.constantFrom(undefined, true, false),
    }),
  ),
  proposal: fc.record({ role: fc.nat(ROLE_COUNT - 1), permissions }),
});

const bothHalves = (one, other, agree) =>
  [0, 1].every((at) => agree(one.split(':')[at], other.split(':')[at]));
export const meets = (held, asked) => bothHalves(held, asked, (h, a) => h === a || h === '*');

export function holdingsOf({ users, teams, groups, workspace }, user) {
  if (!users[user].active) return [];
  const viaTeams = [...teams, ...groups]
    .filter(({ members }) => members.includes(user))
    .flatMap((team) => team.holdings);
  const isShutOut = workspace && !(workspace.active && workspace.members.includes(user));
  return [...users[user].holdings, ...viaTeams].filter(
    ({ expiry, scope }) => expiry !== 'past' && !(isShutOut && scope === WORKSPACE_SCOPE),
  );
}

export function grantsOf(world, user, asked, scope) {
  return holdingsOf(world, user)
    .filter((holding) => holding.scope === null || holding.scope === scope)
    .filter(({ role }) => world.roles[role].some((held) => meets(held, asked)));
}

export function policiesOn({ policies }, asked) {
  return policies.filter(
    ({ active, permission }) =>
      active && bothHalves(permission, asked, (p, a) => p === a || p === '*' || a === '*'),
  );
}

export function reasonFor(world, user, asked, scope, facts) {
  if (!world.users[user].active) return 'user_not_active';
  if (grantsOf(world, user, asked, scope).length === 0) return 'no_matching_grant';
  const passes = ({ condition, permit }) =>
    CONDITIONS[condition][1]({ ...facts, level: world.users[user].level }) ?? permit;
  return policiesOn(world, asked).every(passes) ? 'granted' : 'policy_denied';
}

/** The users who hold the permission in some scope of one world, and not in that of the other. */
export function heldOnlyIn(one, other, asked) {
  const holds = (world, user, scope) => grantsOf(world, user, asked, scope).length > 0;
  return USERS.filter((user) =>
    SCOPES.some((scope) => holds(one, user, scope) && !holds(other, user, scope)),
  );
}
