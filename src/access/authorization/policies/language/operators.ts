import { isWithin, parseAddress, parseRanges } from './networks.js';
import type { Operator } from './tree.js';
import { hasItem, isList, sameValue } from './values.js';

/** Undefined means that the operator does not apply to these values, which is not the same as false. */
type Test = (left: unknown, right: unknown) => boolean | undefined;

export const OPERATORS: Readonly<Record<Operator, Test>> = {
  eq: (left, right) => sameValue(left, right),
  neq: (left, right) => negate(sameValue(left, right)),
  gt: ordering((left, right) => left > right),
  gte: ordering((left, right) => left >= right),
  lt: ordering((left, right) => left < right),
  lte: ordering((left, right) => left <= right),
  in: isIn,
  not_in: (left, right) => negate(isIn(left, right)),
  contains,
  starts_with: onStrings((left, right) => left.startsWith(right)),
  ends_with: onStrings((left, right) => left.endsWith(right)),
  ip_in_cidr: ipInCidr,
};

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(OPERATORS, name);
}

function negate(result: boolean | undefined): boolean | undefined {
  return result === undefined ? undefined : !result;
}

function ordering(test: (left: number | string, right: number | string) => boolean): Test {
  return (left, right) =>
    isOrderable(left) && isOrderable(right) && typeof left === typeof right
      ? test(left, right)
      : undefined;
}

export function isOrderable(value: unknown): value is number | string {
  return typeof value === 'string' || Number.isFinite(value);
}

function onStrings(test: (left: string, right: string) => boolean): Test {
  return (left, right) =>
    typeof left === 'string' && typeof right === 'string' ? test(left, right) : undefined;
}

function isIn(item: unknown, list: unknown): boolean | undefined {
  return isList(list) ? hasItem(list, item) : undefined;
}

function contains(whole: unknown, part: unknown): boolean | undefined {
  if (isList(whole)) return hasItem(whole, part);
  return typeof whole === 'string' && typeof part === 'string' ? whole.includes(part) : undefined;
}

function ipInCidr(left: unknown, right: unknown): boolean | undefined {
  const address = parseAddress(left);
  return address && parseRanges(right)?.some((range) => isWithin(address, range));
}
