// A second, naive reading of the language. It works on the JSON notation and shares no code with src.
import { BlockList, isIP } from 'node:net';

const SYMBOLS = { eq: '==', neq: '!=', gt: '>', gte: '>=', lt: '<', lte: '<=', not_in: 'not in' };
const BINDING = { or: 1, and: 2 };

/** Prints with the fewest parentheses that keep the tree's shape. */
export function toInfix(node, outerBinding = 0) {
  const [[name, body]] = Object.entries(node);
  if (name === 'not') return `not ${toInfix(body, 2)}`;
  if (name === 'exists') return `exists(${body[0].var})`;
  if (name in BINDING) {
    const text = body.map((child) => toInfix(child, BINDING[name])).join(` ${name} `);
    return BINDING[name] <= outerBinding ? `(${text})` : text;
  }
  return body.map((side) => side?.var ?? JSON.stringify(side)).join(` ${SYMBOLS[name] ?? name} `);
}

class Absent {
  constructor(readonly paths) {}
}
class Mistyped {}

function need(condition) {
  if (!condition) throw new Mistyped();
  return true;
}

const isObject = (value) => JSON.stringify(value)?.startsWith('{');
const canonical = (value) =>
  JSON.stringify(value, (_key, item) =>
    isObject(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
const both = (type, a, b) => typeof a === type && typeof b === type;
const ordered = (a, b) => need(both('number', a, b) || both('string', a, b));
const member = (item, list) =>
  need(Array.isArray(list)) && list.map(canonical).includes(canonical(item));

function inRanges(address, ranges) {
  need(typeof address === 'string' && isIP(address));
  const list = new BlockList();
  for (const range of [ranges].flat()) {
    const [base, bits] = need(typeof range === 'string') && range.split('/');
    need(isIP(base) && bits);
    list.addSubnet(base, Number(bits), `ipv${isIP(base)}`);
  }
  return list.check(address, `ipv${isIP(address)}`);
}

export const COMPARISONS = {
  eq: (a, b) => canonical(a) === canonical(b),
  neq: (a, b) => canonical(a) !== canonical(b),
  gt: (a, b) => ordered(a, b) && a > b,
  gte: (a, b) => ordered(a, b) && a >= b,
  lt: (a, b) => ordered(a, b) && a < b,
  lte: (a, b) => ordered(a, b) && a <= b,
  in: member,
  not_in: (a, b) => !member(a, b),
  contains: (a, b) => (both('string', a, b) ? a.indexOf(b) >= 0 : member(b, a)),
  starts_with: (a, b) => need(both('string', a, b)) && a.indexOf(b) === 0,
  ends_with: (a, b) => need(both('string', a, b)) && a.substring(a.length - b.length) === b,
  ip_in_cidr: inRanges,
};

function flatten(object, prefix = '') {
  return Object.entries(object).flatMap(([key, value]) => [
    [prefix + key, value],
    ...(isObject(value) ? flatten(value, `${prefix}${key}.`) : []),
  ]);
}

function holds(node, known) {
  const [[name, body]] = Object.entries(node);
  if (name === 'and') return body.every((child) => holds(child, known));
  if (name === 'or') return body.some((child) => holds(child, known));
  if (name === 'not') return !holds(body, known);
  if (name === 'exists') return known.has(body[0].var);
  const absent = body.map((side) => side?.var).filter((path) => path && !known.has(path));
  if (absent.length > 0) throw new Absent([...new Set(absent)]);
  return COMPARISONS[name](...body.map((side) => (side?.var ? known.get(side.var) : side)));
}

export function referenceVerdict(node, facts) {
  try {
    return { verdict: String(holds(node, new Map(flatten(facts)))), absent: [] };
  } catch (error) {
    if (error instanceof Absent) return { verdict: 'absent', absent: error.paths };
    if (error instanceof Mistyped) return { verdict: 'error', absent: [] };
    throw error;
  }
}
