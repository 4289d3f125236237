export * from './locale.js';
export type { KeysUnder } from './texts.js';
export * from './translator.js';
