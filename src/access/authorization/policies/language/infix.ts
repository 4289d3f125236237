import { readToken, type Token, unquote } from './infix-tokens.js';
import { MAX_NESTING, MAX_POLICY_DEPTH, TOO_DEEP, TOO_NESTED } from './limits.js';
import { comparisonOf, type PlacedOperand, scalarOf, variableOf } from './operands.js';
import { PolicySyntaxError, quote } from './syntax-error.js';
import type { Operator, PolicyNode, Scalar, Variable } from './tree.js';

const SPELLINGS = new Map<string, Operator>([
  ['==', 'eq'],
  ['!=', 'neq'],
  ['>', 'gt'],
  ['>=', 'gte'],
  ['<', 'lt'],
  ['<=', 'lte'],
  ['in', 'in'],
  ['not_in', 'not_in'],
  ['contains', 'contains'],
  ['starts_with', 'starts_with'],
  ['ends_with', 'ends_with'],
  ['ip_in_cidr', 'ip_in_cidr'],
]);

const CONSTANTS = new Map<string, Scalar>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

export function parseInfix(source: string): PolicyNode {
  return new InfixParser(source).policy();
}

/**
 * Recursive descent over this grammar:
 *
 *     disjunction = conjunction { "or" conjunction }
 *     conjunction = negation { "and" negation }
 *     negation    = { "not" } condition
 *     condition   = "(" disjunction ")" | "exists" "(" path ")" | operand operator operand
 *     operand     = path | scalar | "[" [ scalar { "," scalar } ] "]"
 */
class InfixParser {
  private token: Token;
  private openParentheses = 0;

  constructor(private readonly source: string) {
    this.token = readToken(source, 0);
  }

  policy(): PolicyNode {
    const node = this.disjunction();
    if (this.token.kind !== 'end') throw this.expected('"and", "or" or the end');
    return node;
  }

  private disjunction(): PolicyNode {
    return this.chain('or', () => this.conjunction());
  }

  private conjunction(): PolicyNode {
    return this.chain('and', () => this.negation());
  }

  private chain(kind: 'and' | 'or', next: () => PolicyNode): PolicyNode {
    const first = next();
    const { offset } = this.token;
    const conditions = [first];
    while (this.accept(kind)) conditions.push(next());
    return conditions.length === 1 ? first : withinDepth({ kind, conditions }, offset);
  }

  private negation(): PolicyNode {
    const { offset } = this.token;
    let negations = 0;
    while (this.accept('not')) negations++;
    let node = this.condition();
    while (negations-- > 0) node = withinDepth({ kind: 'not', condition: node }, offset);
    return node;
  }

  private condition(): PolicyNode {
    if (this.token.text === '(') return this.parenthesized();
    if (this.accept('exists')) {
      this.require('(');
      const variable = this.variable();
      this.require(')');
      return { kind: 'exists', variable };
    }
    const left = this.operand();
    return comparisonOf(this.operator(), left, this.operand());
  }

  private parenthesized(): PolicyNode {
    const { offset } = this.advance();
    if (++this.openParentheses > MAX_NESTING) throw new PolicySyntaxError(TOO_NESTED, offset);
    const node = this.disjunction();
    this.require(')');
    this.openParentheses--;
    return node;
  }

  private operator(): Operator {
    if (this.accept('not')) {
      this.require('in');
      return 'not_in';
    }
    const operator = SPELLINGS.get(this.token.text);
    if (!operator) throw this.expected('an operator such as "==" or "in"');
    this.advance();
    return operator;
  }

  private operand(): PlacedOperand {
    const { kind, text, offset: position } = this.token;
    if (kind === 'word' && text.includes('.')) return { operand: this.variable(), position };
    const value = this.accept('[')
      ? this.restOfList()
      : this.scalar('a path such as user.id, a quoted string or another literal');
    return { operand: { kind: 'literal', value }, position };
  }

  private variable(): Variable {
    if (this.token.kind !== 'word') throw this.expected('a path');
    const { text, offset } = this.advance();
    return variableOf(text, offset);
  }

  private restOfList(): Scalar[] {
    const items: Scalar[] = [];
    while (!this.accept(']')) {
      if (items.length > 0 && !this.accept(',')) throw this.expected('"," or "]"');
      items.push(this.scalar('a string, a number, true, false or null'));
    }
    return items;
  }

  private scalar(expectation: string): Scalar {
    const { kind, text, offset } = this.token;
    if (kind === 'string') return unquote(this.advance());
    const value = kind === 'number' ? scalarOf(Number(text), offset) : CONSTANTS.get(text);
    if (value === undefined) throw this.expected(expectation);
    this.advance();
    return value;
  }

  private advance(): Token {
    const current = this.token;
    this.token = readToken(this.source, current.offset + current.text.length);
    return current;
  }

  private accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.advance();
    return true;
  }

  private require(text: string): void {
    if (!this.accept(text)) throw this.expected(quote(text));
  }

  private expected(expectation: string): PolicySyntaxError {
    const { kind, text, offset } = this.token;
    const found = kind === 'end' ? 'the end' : kind === 'string' ? 'a string' : quote(text);
    return new PolicySyntaxError(`Expected ${expectation}, found ${found}`, offset);
  }
}

function withinDepth(node: PolicyNode, offset: number): PolicyNode {
  if (depthOf(node) > MAX_POLICY_DEPTH) throw new PolicySyntaxError(TOO_DEEP, offset);
  return node;
}

function depthOf(node: PolicyNode): number {
  if (node.kind === 'not') return 1 + depthOf(node.condition);
  return 'conditions' in node ? 1 + Math.max(...node.conditions.map(depthOf)) : 1;
}
