import { readFileSync } from 'node:fs';
import {
  parsePolicy,
  PolicySyntaxError,
} from '../../src/access/authorization/policies/language/index.js';

const infix = (source) => parsePolicy(source, 'expression');
const json = (source) => parsePolicy(source, 'json');

function refusal(parse, source) {
  try {
    parse(source);
  } catch (error) {
    if (error instanceof PolicySyntaxError) return error;
    throw error;
  }
  throw new Error('The policy was accepted');
}

const because = (reason, position) => ({ reason: expect.stringContaining(reason), position });
const id = { var: 'user.id' };
const [a, b, c] = [1, 2, 3].map((value) => ({ eq: [id, value] }));

describe('infix text', () => {
  test('parses to a typed tree', () => {
    expect(infix('resource.owner.id == 7')).toEqual({
      kind: 'comparison',
      operator: 'eq',
      left: { kind: 'variable', path: ['resource', 'owner', 'id'] },
      right: { kind: 'literal', value: 7 },
    });
  });

  test.each([
    ['user.id == 1 or user.id == 2 and user.id == 3', { or: [a, { and: [b, c] }] }],
    ['(user.id == 1 or user.id == 2) and user.id == 3', { and: [{ or: [a, b] }, c] }],
    ['not user.id == 1 and user.id == 2', { and: [{ not: a }, b] }],
    ['user.id==1\n\tand user.id==2 and((user.id==3))', { and: [a, b, c] }],
    ['user.id not_in []', { not_in: [id, []] }],
    ['user.id not in [-1.5e2, true, null, "or"]', { not_in: [id, [-150, true, null, 'or']] }],
    [String.raw`user.id == 'it\'s "\u00e9"\n'`, { eq: [id, 'it\'s "é"\n'] }],
    ['exists(user.cost-centre.größe)', { exists: { var: 'user.cost-centre.größe' } }],
  ])('%j', (text, tree) => {
    expect(infix(text)).toEqual(json(tree));
  });

  test.each([
    ['', 'found the end', 0],
    ['user.id', 'Expected an operator', 7],
    ['user.id == draft', 'a quoted string or another literal, found "draft"', 11],
    ['user.id == 1 && user.id == 2', 'write "and"', 13],
    ['user.id == 1 == 2', 'Expected "and", "or" or the end', 13],
    ['(user.id == 1', 'Expected ")"', 13],
    ['user.id == "a', 'never closed', 11],
    ['user.id == "a\\q"', 'Unknown escape', 13],
    ['user.id == "a\0"', 'control character', 13],
    ['user.id == 010', 'Malformed number', 11],
    ['user.id == 9007199254740993', 'too large', 11],
    ['user.id == 😀', 'Unexpected character "😀"', 11],
    ['user.id in [1 2]', 'Expected "," or "]"', 14],
    ['user.id in [1,]', 'found "]"', 14],
    ['user.id in [user.id]', 'Expected a string, a number', 12],
    ['user.id not contains 1', 'Expected "in"', 12],
    ['process.exit(1)', 'must start with "user."', 0],
    ['user..id == 1', 'Each key of the path', 0],
    ['exists(user)', 'must start with "user."', 7],
    ['exists("user.id")', 'Expected a path', 7],
    ['user.id > true', 'must be a number or a string', 10],
    ['1 starts_with user.id', 'left operand must be a string', 0],
    ['user.ip ip_in_cidr "10.0.0.0/33"', 'CIDR range', 19],
    [a, 'must be a string', 0],
  ])('refuses %j', (text, reason, offset) => {
    expect(refusal(infix, text)).toMatchObject(because(reason, offset));
  });
});

describe('JSON', () => {
  test.each([
    ['', 'value expected', 0],
    ['{"eq":[1,1]', 'close brace expected', 11],
    ['{"eq":[1,1,]}', 'value expected', 11],
    ['{"eq":[1,1]} 1', 'end of file expected', 13],
    ['{eq:[1,1]}', 'invalid symbol', 1],
    ['{"eq":[1,1]} // why', 'comment', 13],
    ['{"eq":[1,2],"eq":[1,1]}', '"eq" is repeated', 12],
  ])('refuses the text %j', (text, reason, offset) => {
    expect(refusal(json, text)).toMatchObject(because(reason, offset));
  });

  test.each([
    [null, 'exactly one operator', '$'],
    [{ ...a, not: b }, 'exactly one operator', '$'],
    [{ and: [] }, 'one or more conditions', '$.and'],
    [{ or: [a, { not: true }] }, 'exactly one operator', '$.or[1].not'],
    [{ constructor: [1, 1] }, 'Unknown operator "constructor"', '$'],
    [{ eq: [1, 1, 1] }, 'two operands', '$.eq'],
    [{ eq: [1, { ...id, default: 1 }] }, 'Expected {"var"', '$.eq[1]'],
    [{ eq: [{ var: 'id' }, 1] }, 'must start with', '$.eq[0].var'],
    [{ in: [id, [1, [2]]] }, 'Expected a string', '$.in[1][1]'],
    [{ exists: ['user.id'] }, 'Expected {"var"', '$.exists[0]'],
    [{ exists: [id, id] }, 'Expected {"var"', '$.exists'],
  ])('refuses the tree %j', (tree, reason, path) => {
    expect(refusal(json, tree)).toMatchObject(because(reason, path));
    expect(refusal(json, JSON.stringify(tree))).toMatchObject(because(reason, path));
  });
});

describe('limits', () => {
  const wrap = (times, around, core) => Array.from({ length: times }).reduce(around, core);

  test.each([
    ['not', (text) => `not ${text}`, (tree) => ({ not: tree })],
    ['and', (text) => `(${text}) and user.id == 1`, (tree) => ({ and: [tree, a] })],
  ])('both notations allow depth 10 and no more, with %s', (_name, inText, inTree) => {
    expect(infix(wrap(9, inText, 'user.id == 1'))).toEqual(
      json(JSON.stringify(wrap(9, inTree, a))),
    );
    expect(refusal(infix, wrap(10, inText, 'user.id == 1')).reason).toMatch('10 levels');
    expect(refusal(json, wrap(10, inTree, a)).reason).toMatch('10 levels');
  });

  test('size is counted in bytes', () => {
    const text = `user.id == "x${'é'.repeat(4089)}"`;
    expect(Buffer.byteLength(text)).toBe(8192);
    expect(infix(text).kind).toBe('comparison');
    expect(refusal(infix, `${text} `)).toMatchObject(because('8192 bytes', text.length));

    const tree = (padding) => ({ eq: [1, 'x'.repeat(8192 - '{"eq":[1,""]}'.length + padding)] });
    expect(json(tree(0))).toEqual(json(JSON.stringify(tree(0))));
    expect(refusal(json, tree(1))).toMatchObject(because('8192 bytes', '$'));
  });

  test('no nesting overflows the stack', () => {
    expect(refusal(infix, '('.repeat(8000))).toMatchObject(because('nested', 32));
    expect(refusal(json, '['.repeat(8000))).toMatchObject(because('nested', 32));
    expect(refusal(infix, `${'not '.repeat(2000)}1 == 1`).reason).toMatch('10 levels');
    expect(
      refusal(
        json,
        wrap(100_000, (tree) => ({ not: tree }), a),
      ).reason,
    ).toMatch('10 levels');
    expect(refusal(json, { eq: [1, wrap(100_000, (list) => [list], 1)] }).position).toBe(
      '$.eq[1][0]',
    );
  });
});

describe('the language reference', () => {
  const page = readFileSync('docs/policy-language.md', 'utf8');
  const blocks = (language) =>
    [...page.matchAll(new RegExp('```' + language + '\n([^`]+)```', 'g'))].map((match) => match[1]);

  test('shows policies that parse, the first in both notations', () => {
    expect(blocks('policy').map(infix)[0]).toEqual(json(blocks('json')[0]));
  });

  test('shows the real messages', () => {
    const rows = [...page.matchAll(/^\| `(.+?)` +\| `(.+\(at .+\))` +\|$/gm)];
    expect(rows).toHaveLength(4);
    for (const [, source, message] of rows) {
      expect(refusal(source.startsWith('{') ? json : infix, source).message).toBe(message);
    }
  });
});
