const MAX_COMPARED_DEPTH = 32;

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Equality of JSON values, without coercion. Undefined when they are too deep to compare. */
export function sameValue(left: unknown, right: unknown, depth = 1): boolean | undefined {
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) {
    return left === right;
  }
  if (depth > MAX_COMPARED_DEPTH) return undefined;

  const entries = Object.entries(left);
  if (isList(left) !== isList(right) || entries.length !== Object.keys(right).length) return false;
  for (const [key, value] of entries) {
    const same = Object.hasOwn(right, key) && sameValue(value, Reflect.get(right, key), depth + 1);
    if (same !== true) return same;
  }
  return true;
}

/** Whether the list has an item equal to the value. Undefined as for `sameValue`. */
export function hasItem(list: readonly unknown[], value: unknown): boolean | undefined {
  for (const item of list) {
    const same = sameValue(item, value);
    if (same !== false) return same;
  }
  return false;
}
