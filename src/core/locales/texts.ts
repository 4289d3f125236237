import type * as en from './en/index.js';

/** One file in each language's folder. */
export type Namespace = keyof typeof en;

export type English<N extends Namespace> = (typeof en)[N];

/** Another language's file: exactly the keys of the English one. */
export type Translation<N extends Namespace> = Record<keyof English<N>, string>;

/** The keys under one prefix: `KeysUnder<'pages', 'error'>` has `x` for the key `error.x`. */
export type KeysUnder<N extends Namespace, Prefix extends string> = {
  [Key in keyof English<N>]: Key extends `${Prefix}.${infer Name}` ? Name : never;
}[keyof English<N>];
