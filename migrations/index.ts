import { readdirSync } from 'node:fs';
import type { Migration } from '../src/platform/index.js';

const names = readdirSync(new URL('.', import.meta.url)).flatMap(
  (file) => /^(\d+-[a-z-]+)\.[jt]s$/.exec(file)?.[1] ?? [],
);
const files = await Promise.all(
  names.map((name) => import(`./${name}.js`) as Promise<Record<string, Migration>>),
);

/** Every migration in this folder. A released one is never edited: add a new one. */
export const migrations: Migration[] = files.flatMap((file) => Object.values(file));
