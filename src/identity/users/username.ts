import { defineField, type FieldOptions, isUuid, type Rule, rule } from '../../platform/index.js';

export const MAX_USERNAME_LENGTH = 255;

/** Normalizing takes quadratic time, so a text far too long to be valid is left as it is. */
const MAX_CONVERTED_LENGTH = 1024;

/** With letters, digits and spaces, this is what Active Directory and Auth0 allow between them. */
const SIGNS = ".-_+'!#$%&^`~(){}";
const SIGN = `[${SIGNS.replace('-', '\\-')}]`;
const WORD = `(?:[\\p{L}\\p{Nd}]\\p{M}{0,4}|${SIGN})+`;
const WORDS = new RegExp(`^${WORD}(?: ${WORD})*$`, 'u');
const LOOK_ALIKE_SCRIPTS = [/\p{sc=Latin}/u, /\p{sc=Cyrillic}/u, /\p{sc=Greek}/u];

const RULES: Rule[] = [
  rule('must be a string', (value: unknown) => typeof value === 'string'),
  rule('must not be empty', (text: string) => text !== ''),
  rule(
    `must be at most ${MAX_USERNAME_LENGTH} characters`,
    (text: string) => [...text].length <= MAX_USERNAME_LENGTH,
  ),
  rule('must not contain @', (text: string) => !text.includes('@')),
  rule('must not contain an invisible character', (text: string) => !/[\p{DI}\p{Cc}]/u.test(text)),
  rule(`must have only letters, digits, single spaces and ${SIGNS}`, (text: string) =>
    WORDS.test(text),
  ),
  rule('must have a letter or a digit', (text: string) => /[\p{L}\p{Nd}]/u.test(text)),
  rule(
    'must not mix Latin, Cyrillic and Greek letters',
    (text: string) => LOOK_ALIKE_SCRIPTS.filter((script) => script.test(text)).length < 2,
  ),
  // Clients know a user who has neither a username nor a verified address by their id.
  rule('must not be a UUID', (text: string) => !isUuid(text)),
];

/** The spelling that is stored and shown. It keeps its case. Phones type `’` for `'`. */
export function normalizeUsername(typed: string): string {
  const text = typed.trim();
  return text.length > MAX_CONVERTED_LENGTH ? text : text.normalize('NFKC').replaceAll('’', "'");
}

/** @returns words that complete "username …", or nothing if the normalized text is one */
export function whyNotUsername(text: string): string | undefined {
  return RULES.find(({ holds }) => !holds(text as never, undefined as never))?.expectation;
}

/** Equal for names that differ only in case, as `Weiß` and `WEISS`, or `İpek` and `ipek`, do. */
export function usernameKey(username: string): string {
  const folded = username.toLowerCase().toUpperCase().toLowerCase();
  return folded.replaceAll('i\u0307', 'i').normalize('NFKC');
}

export function Username(options: FieldOptions = {}): PropertyDecorator {
  return defineField(
    { example: 'alovelace', ...options },
    {
      schema: { type: 'string', minLength: 1, maxLength: MAX_USERNAME_LENGTH },
      normalize: (value) => (typeof value === 'string' ? normalizeUsername(value) : value),
      rules: RULES,
    },
  );
}
