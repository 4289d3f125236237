import { MAX_POLICY_DEPTH, TOO_DEEP } from './limits.js';
import { comparisonOf, type PlacedOperand, scalarOf, variableOf } from './operands.js';
import { isOperator } from './operators.js';
import { PolicySyntaxError, quote } from './syntax-error.js';
import type { PolicyNode, Variable } from './tree.js';
import { isList, isRecord } from './values.js';

export const ROOT_PATH = '$';

export function parseJsonTree(json: unknown): PolicyNode {
  return readCondition(json, ROOT_PATH, 1);
}

function readCondition(json: unknown, path: string, depth: number): PolicyNode {
  if (depth > MAX_POLICY_DEPTH) throw new PolicySyntaxError(TOO_DEEP, path);
  const entry = onlyEntry(json);
  if (!entry) throw new PolicySyntaxError('Expected an object with exactly one operator', path);

  const [name, body] = entry;
  const at = `${path}.${name}`;
  switch (name) {
    case 'and':
    case 'or':
      if (!isList(body) || body.length === 0) {
        throw new PolicySyntaxError('Expected a list of one or more conditions', at);
      }
      return {
        kind: name,
        conditions: body.map((item, index) => readCondition(item, `${at}[${index}]`, depth + 1)),
      };
    case 'not':
      return { kind: 'not', condition: readCondition(body, at, depth + 1) };
    case 'exists':
      return {
        kind: 'exists',
        variable:
          isList(body) && body.length === 1
            ? readVariable(body[0], `${at}[0]`)
            : readVariable(body, at),
      };
    default:
      if (!isOperator(name)) throw new PolicySyntaxError(`Unknown operator ${quote(name)}`, path);
      if (!isList(body) || body.length !== 2) {
        throw new PolicySyntaxError('Expected a list of two operands', at);
      }
      return comparisonOf(name, readOperand(body[0], `${at}[0]`), readOperand(body[1], `${at}[1]`));
  }
}

function readOperand(json: unknown, position: string): PlacedOperand {
  if (isRecord(json)) return { operand: readVariable(json, position), position };
  const value = isList(json)
    ? json.map((item, index) => scalarOf(item, `${position}[${index}]`))
    : scalarOf(json, position);
  return { operand: { kind: 'literal', value }, position };
}

function readVariable(json: unknown, path: string): Variable {
  const [key, text] = onlyEntry(json) ?? [];
  if (key !== 'var' || typeof text !== 'string') {
    throw new PolicySyntaxError('Expected {"var": "<path>"}', path);
  }
  return variableOf(text, `${path}.var`);
}

function onlyEntry(json: unknown): [string, unknown] | undefined {
  const entries = isRecord(json) ? Object.entries(json) : [];
  return entries.length === 1 ? entries[0] : undefined;
}
