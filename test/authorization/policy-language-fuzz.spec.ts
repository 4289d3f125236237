import fc from 'fast-check';
import {
  evaluatePolicy,
  parsePolicy,
  PolicySyntaxError,
} from '../../src/access/authorization/policies/language/index.js';
import { COMPARISONS, referenceVerdict, toInfix } from './policy-reference.js';

const seed = 20_417;

const address = fc.constantFrom('10.1.2.3', '192.0.2.1', '::ffff:10.0.0.9', '2001:db8::1');
const range = fc.constantFrom('10.0.0.0/8', '192.0.2.0/31', '2001:db8::/32');
const pathText = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.constantFrom('user.id', 'user.a', 'user.b', 'resource.a', 'resource.b'),
  },
  fc.constantFrom(
    'context.a',
    'user.a.a',
    'user.a.length',
    'user.b.0',
    'resource.__proto__',
    'resource.constructor',
  ),
);
const variable = pathText.map((path) => ({ var: path }));
const scalarOf = (string, number) => fc.oneof(string, number, fc.constantFrom(true, false, null));

/** Random policies in the JSON notation, with literals that suit their operators. */
function policies(string, number) {
  const scalar = scalarOf(string, number);
  const list = fc.array(scalar, { maxLength: 3 });
  const anything = fc.oneof(scalar, list);
  const orderable = fc.oneof(string, number);
  const literals = {
    eq: [anything, anything],
    neq: [anything, anything],
    in: [anything, list],
    not_in: [anything, list],
    contains: [fc.oneof(string, list), scalar],
    starts_with: [string, string],
    ends_with: [string, string],
    ip_in_cidr: [address, fc.oneof(range, fc.array(range, { maxLength: 2 }))],
  };
  const leaf = fc.oneof(
    fc.record({ exists: fc.tuple(variable) }),
    ...Object.keys(COMPARISONS).map((name) => {
      const sides = literals[name] ?? [orderable, orderable];
      return fc.record({ [name]: fc.tuple(...sides.map((side) => fc.oneof(variable, side))) });
    }),
  );
  const upTo = (depth) => {
    if (depth === 1) return leaf;
    const child = upTo(depth - 1);
    const children = fc.array(child, { minLength: 2, maxLength: 3 });
    const branches = [{ not: child }, { and: children }, { or: children }];
    return fc.oneof({ weight: 3, arbitrary: leaf }, ...branches.map((shape) => fc.record(shape)));
  };
  return upTo(5);
}

const wildPolicy = policies(
  fc.string({
    unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom(...'"\'\\\n\0 u)')),
    maxLength: 6,
  }),
  // JSON has no negative zero; adding 0 removes it.
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((number) => number + 0),
);

test('every spelling of a policy parses to the same tree', () => {
  fc.assert(
    fc.property(wildPolicy, (policy) => {
      const tree = parsePolicy(policy, 'json');
      expect(parsePolicy(JSON.stringify(policy), 'json')).toEqual(tree);
      expect(parsePolicy(toInfix(policy), 'expression')).toEqual(tree);
    }),
    { seed, numRuns: 1000 },
  );
});

describe.each([
  ['expression', toInfix],
  ['json', JSON.stringify],
])('any %s text', (notation, print) => {
  const fragment = fc.constantFrom(
    ...'()[]{},:"\'\\.-+=!<>/*0e \n\t\0\v\f\u00a0\u2028\ufeff',
    ...['', 'not ', ' and ', ' or ', ' in ', 'exists', 'user.', 'null', '1e999', '\\u12', '\ud800'],
  );
  const damaged = fc
    .tuple(wildPolicy, fc.nat(), fc.nat(3), fragment)
    .map(([policy, place, removed, inserted]) => {
      const text = print(policy);
      const at = place % (text.length + 1);
      return text.slice(0, at) + inserted + text.slice(at + removed);
    });
  const text = fc.oneof(
    damaged,
    fc.string({ unit: fragment }),
    fc.string({ unit: 'binary' }),
    fc.json(),
  );

  test('gives a tree that evaluates, or an error with a position', () => {
    const seen = new Set();
    fc.assert(
      fc.property(text, (source) => {
        let tree;
        try {
          tree = parsePolicy(source, notation);
        } catch (error) {
          if (!(error instanceof PolicySyntaxError)) throw error;
          seen.add('error');
          expect(error.message).toMatch(/^\S.+ \(at (offset \d+|\$\S*)\)$/s);
          return typeof error.position === 'number'
            ? error.position <= source.length
            : notation === 'json';
        }
        seen.add('tree');
        return typeof evaluatePolicy(tree, { user: { id: 'a' } }, 'deny').passed === 'boolean';
      }),
      { seed, numRuns: 4000 },
    );
    expect(seen).toEqual(new Set(['tree', 'error']));
  });
});

test('the evaluator agrees with a naive reference', () => {
  // Few values, so that operands often match.
  const string = fc.constantFrom('', 'a', 'ab', 'b', '1');
  const number = fc.integer({ min: 0, max: 2 });
  const scalar = scalarOf(string, number);
  const value = fc.oneof(
    string,
    scalar,
    address,
    range,
    fc.array(scalar, { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b'), scalar, { maxKeys: 2 }),
  );
  const facts = fc.record({
    user: fc.record({ id: string, a: value, b: value }),
    resource: fc.record({ a: value, b: value }, { requiredKeys: ['a'] }),
    context: fc.option(fc.record({ a: value }), { nil: undefined }),
  });
  const verdicts = { true: 0, false: 0, absent: 0, error: 0 };

  fc.assert(
    fc.property(
      policies(string, number),
      facts,
      fc.constantFrom('deny', 'permit'),
      (policy, known, onMissing) => {
        const { verdict, absent } = referenceVerdict(policy, known);
        verdicts[verdict]++;
        expect(evaluatePolicy(parsePolicy(policy, 'json'), known, onMissing)).toEqual({
          passed: verdict === 'true' || (verdict === 'absent' && onMissing === 'permit'),
          missingAttributes: absent,
        });
      },
    ),
    { seed, numRuns: 5000 },
  );
  expect(Math.min(...Object.values(verdicts))).toBeGreaterThan(400);
});
