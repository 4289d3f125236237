import { PolicySyntaxError, quote } from './syntax-error.js';

export interface Token {
  readonly kind: 'symbol' | 'number' | 'word' | 'string' | 'end';
  /** As written, so a string keeps its quotes and is never mistaken for a keyword. */
  readonly text: string;
  readonly offset: number;
}

const SPACE = /[ \t\r\n]*/y;

const PATTERNS = [
  ['symbol', /[=!<>]=|[<>()[\],]/y],
  ['number', /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.-])/y],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_.-]*/uy],
  ['string', /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/sy],
] as const;

/** Likely causes, by the character at which no token starts. */
const CAUSES: readonly [RegExp, string][] = [
  [/["']/, 'The string is never closed'],
  [/[\d-]/, 'Malformed number'],
  [/=/, 'Unexpected "="; write "==" to compare'],
  [/&/, 'Unexpected "&"; write "and"'],
  [/\|/, 'Unexpected "|"; write "or"'],
  [/!/, 'Unexpected "!"; write "not"'],
];

const ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  "'": "'",
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};

/** The first token at or after `from`. */
export function readToken(source: string, from: number): Token {
  const offset = from + matchAt(SPACE, source, from).length;
  const [character] = source.slice(offset, offset + 2);
  if (character === undefined) return { kind: 'end', text: '', offset };

  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, source, offset);
    if (text) return { kind, text, offset };
  }
  const cause = CAUSES.find(([start]) => start.test(character))?.[1];
  throw new PolicySyntaxError(cause ?? `Unexpected character ${quote(character)}`, offset);
}

/** The value of a string token. The escapes are those of JSON, and `\'`. */
export function unquote({ text, offset }: Token): string {
  const escapeOrControl = /\\u[\da-fA-F]{4}|\\.|[^ -\uffff]/gs;
  return text.slice(1, -1).replace(escapeOrControl, (found: string, index: number) => {
    if (found.length === 6) return String.fromCharCode(parseInt(found.slice(2), 16));
    const character = ESCAPES[found.slice(1)];
    if (character !== undefined) return character;
    throw new PolicySyntaxError(
      found.length === 1 ? 'A control character in a string must be escaped' : 'Unknown escape',
      offset + 1 + index,
    );
  });
}

function matchAt(pattern: RegExp, source: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0] ?? '';
}
