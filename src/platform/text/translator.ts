import type { Locale } from './locale.js';

type Texts = Readonly<Record<string, string>>;

type Placeholder<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | Placeholder<Rest>
  : never;

type Values<Text> = [Placeholder<Text>] extends [never]
  ? []
  : [values: Record<Placeholder<Text>, string | number>];

/** Another language's file: exactly the keys of the English one. */
export type Translation<English extends Texts> = Record<keyof English, string>;

/** The keys under one prefix: `KeysUnder<typeof en, 'error'>` has `x` for the key `error.x`. */
export type KeysUnder<English extends Texts, Prefix extends string> = {
  [Key in keyof English]: Key extends `${Prefix}.${infer Name}` ? Name : never;
}[keyof English];

/** Gives plain text. The compiler asks for a value for each `{placeholder}` in the English text. */
export type Translate<English extends Texts> = <Key extends keyof English>(
  key: Key,
  ...values: Values<English[Key]>
) => string;

export function createTranslator<English extends Texts>(
  files: { en: English } & Record<Exclude<Locale, 'en'>, Translation<NoInfer<English>>>,
): (locale: Locale) => Translate<English> {
  return (locale) =>
    (key, ...[values]) => {
      const texts: Translation<English> = files[locale];
      return fill(texts[key], values);
    };
}

/** One pass, so a value that looks like a placeholder stays as it is. */
function fill(text: string, values: Record<string, string | number> = {}): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) =>
    String(values[name] ?? placeholder),
  );
}
