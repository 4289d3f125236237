const MAX_DEPTH = 32;

/**
 * Why PostgreSQL, or our own code, could not hold a JSON value as it was sent.
 * @returns words that complete "<field> …", or nothing if the value is fine
 */
export function whyNotStorable(value: unknown, depth: number = 0): string | undefined {
  if (typeof value === 'string') {
    if (value.includes('\0')) return 'must not contain a NUL character';
    return value.isWellFormed() ? undefined : 'must be valid Unicode';
  }
  if (typeof value === 'number') {
    return Number.isFinite(value) ? undefined : 'must not contain a number that large';
  }
  if (typeof value !== 'object' || value === null) return undefined;
  if (depth === MAX_DEPTH) return `must not be nested more than ${MAX_DEPTH} levels deep`;
  for (const [key, item] of Object.entries(value)) {
    const problem = whyNotStorable(key) ?? whyNotStorable(item, depth + 1);
    if (problem) return problem;
  }
  return undefined;
}
