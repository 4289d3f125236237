import { printParseErrorCode, visit } from 'jsonc-parser';
import { MAX_NESTING, TOO_NESTED } from './limits.js';
import { PolicySyntaxError, quote } from './syntax-error.js';

/**
 * `JSON.parse` alone gives no offset for many errors, and it keeps only the last of two equal
 * keys, which would drop a condition without a word. So a scan that reports both comes first.
 */
export function parseJsonText(text: string): unknown {
  const keysOfOpenBrackets: Set<string>[] = [];
  const open = (offset: number): void => {
    if (keysOfOpenBrackets.push(new Set()) > MAX_NESTING) {
      throw new PolicySyntaxError(TOO_NESTED, offset);
    }
  };
  const close = (): void => void keysOfOpenBrackets.pop();

  visit(
    text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: close,
      onArrayEnd: close,
      onObjectProperty: (key, offset) => {
        const keys = keysOfOpenBrackets.at(-1);
        if (keys?.has(key))
          throw new PolicySyntaxError(`The key ${quote(key)} is repeated`, offset);
        keys?.add(key);
      },
      onError: (code, offset) => {
        throw new PolicySyntaxError(`Invalid JSON: ${inWords(printParseErrorCode(code))}`, offset);
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

function inWords(pascalCase: string): string {
  return pascalCase.replace(/\B[A-Z]/g, ' $&').toLowerCase();
}
