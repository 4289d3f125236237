import { parseInfix } from './infix.js';
import { parseJsonText } from './json-text.js';
import { parseJsonTree, ROOT_PATH } from './json-tree.js';
import { MAX_POLICY_BYTES, TOO_LARGE } from './limits.js';
import { PolicySyntaxError } from './syntax-error.js';
import type { PolicyNode } from './tree.js';

/** A policy's `expression_type`. */
export type PolicyNotation = 'json' | 'expression';

/**
 * Parses infix text, or a JSON tree given as text or as a value.
 * @throws PolicySyntaxError
 */
export function parsePolicy(source: unknown, notation: PolicyNotation): PolicyNode {
  if (typeof source === 'string') {
    const fitting = charactersWithinLimit(source);
    if (fitting < source.length) throw new PolicySyntaxError(TOO_LARGE, fitting);
    return notation === 'json' ? parseJsonTree(parseJsonText(source)) : parseInfix(source);
  }
  if (notation !== 'json') throw new PolicySyntaxError('An infix expression must be a string', 0);

  // Parsed before it is measured: JSON.stringify overflows the stack on a deep enough value.
  const tree = parseJsonTree(source);
  if (Buffer.byteLength(JSON.stringify(source)) > MAX_POLICY_BYTES) {
    throw new PolicySyntaxError(TOO_LARGE, ROOT_PATH);
  }
  return tree;
}

function charactersWithinLimit(text: string): number {
  return new TextEncoder().encodeInto(text, new Uint8Array(MAX_POLICY_BYTES)).read;
}
