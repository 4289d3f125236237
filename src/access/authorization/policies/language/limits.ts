/** A comparison is one level deep; each `and`, `or` and `not` around it adds one. */
export const MAX_POLICY_DEPTH = 10;

/** Counted in UTF-8. A tree given as an object is measured as compact JSON. */
export const MAX_POLICY_BYTES = 8192;

/** Bounds the parsers' recursion. The deepest valid policy needs 21 brackets in JSON. */
export const MAX_NESTING = 32;

export const TOO_DEEP = `The policy is more than ${MAX_POLICY_DEPTH} levels deep`;
export const TOO_LARGE = `The policy is larger than ${MAX_POLICY_BYTES} bytes`;
export const TOO_NESTED = `Brackets are nested more than ${MAX_NESTING} deep`;
