import {
  evaluatePolicy,
  parsePolicy,
} from '../../src/access/authorization/policies/language/index.js';

const user = {
  id: 'ada',
  level: 3,
  groups: ['staff', 7],
  manager: null,
  address: { city: 'Oslo' },
};
const resource = { owner: 'ada', level: '3', tags: ['a', 'b'], address: { city: 'Oslo' } };

const run = (text, onMissing = 'deny', facts = { user, resource }) =>
  evaluatePolicy(parsePolicy(text, 'expression'), facts, onMissing);

/** An error is the one result that fails both as it is and under `not`. */
function verdict(text, facts) {
  const [plain, negated] = [text, `not (${text})`].map((source) => run(source, 'permit', facts));
  expect(plain.missingAttributes).toEqual([]);
  return plain.passed || (negated.passed ? false : 'error');
}

test.each([
  ['resource.owner == user.id', true],
  ['user.level == resource.level', false],
  ['user.level != resource.level', true],
  ['user.manager == null', true],
  ['user.manager == false', false],
  ['user.address == resource.address', true],
  ['resource.tags == ["a", "b"]', true],
  ['resource.tags == ["b", "a"]', false],
  ['user.level > 3', false],
  ['user.level >= 3', true],
  ['user.level < 10', true],
  ['resource.level < "10"', false],
  ['user.level <= resource.level', 'error'],
  ['user.manager < 1', 'error'],
  ['7 in user.groups', true],
  ['"7" in user.groups', false],
  ['"a" in user.id', 'error'],
  ['user.id not in ["bob"]', true],
  ['"z" not in user.id', 'error'],
  ['user.groups contains "staff"', true],
  ['user.groups contains "sta"', false],
  ['user.id contains "d"', true],
  ['resource.level contains 3', 'error'],
  ['user.address contains "city"', 'error'],
  ['user.id starts_with "ad"', true],
  ['user.id ends_with "ad"', false],
  ['user.level starts_with "3"', 'error'],
  ['exists(user.manager)', true],
  ['exists(user.manager.id)', false],
  ['exists(context.ip)', false],
  ['user.id > 1 or 1 == 1', 'error'],
  ['1 == 1 or user.id > 1', true],
  ['exists(user.age) and user.age > 17', false],
])('%s is %s', (text, expected) => {
  expect(verdict(text)).toBe(expected);
});

test.each([
  ['10.255.255.255', '10.0.0.0/8', true],
  ['11.0.0.0', '10.0.0.0/8', false],
  ['::ffff:10.0.0.1', '10.0.0.0/8', true],
  ['10.0.0.1', '::ffff:10.0.0.0/104', true],
  ['::10.0.0.1', '10.0.0.0/8', false],
  ['10.0.0.1', '::/0', false],
  ['fe80::1%en-0', 'fe80::/10', true],
  ['2001:db8::1', ['10.0.0.0/8', '2001:db8::/32'], true],
  ['10.0.0.1', [], false],
  ['10.0.0.1', ['10.0.0.0/8', 'office'], 'error'],
  ['10.0.0.1', '10.0.0.1', 'error'],
  ['012.0.0.1', '10.0.0.0/8', 'error'],
  [167772161, '10.0.0.0/8', 'error'],
])('%j ip_in_cidr %j is %s', (ip, range, expected) => {
  expect(verdict('context.ip ip_in_cidr context.range', { user, context: { ip, range } })).toBe(
    expected,
  );
});

test.each([
  ['user.age > 17', ['user.age']],
  ['not user.age > 17', ['user.age']],
  ['user.age > 17 or 1 == 1', ['user.age']],
  ['user.age > 17 and 1 == 2', ['user.age']],
  ['user.team == context.team', ['user.team', 'context.team']],
  ['user.team == user.team', ['user.team']],
])('on_missing_attr settles %s', (text, missingAttributes) => {
  expect(run(text, 'deny')).toEqual({ passed: false, missingAttributes });
  expect(run(text, 'permit')).toEqual({ passed: true, missingAttributes });
});

test.each([
  'resource.__proto__',
  'resource.constructor',
  'resource.constructor.name',
  'resource.toString',
  'resource.tags.length',
  'resource.tags.0',
  'resource.owner.length',
  'context.__proto__.admin',
])('%s reaches nothing', (path) => {
  const facts = { user, resource, context: JSON.parse('{"__proto__":{"admin":true}}') };
  expect(verdict(`exists(${path})`, facts)).toBe(false);
  expect(run(`${path} != 0`, 'deny', facts)).toEqual({ passed: false, missingAttributes: [path] });
});

test('values too deep to compare fail the policy', () => {
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);
  const facts = (depth) => ({ user, resource: { a: nested(depth), b: nested(depth) } });
  expect(verdict('resource.a == resource.b', facts(32))).toBe(true);
  expect(verdict('resource.a == resource.b', facts(33))).toBe('error');
  expect(verdict('resource.a != resource.b', facts(100_000))).toBe('error');
});
