// Each embedded database runs in a new thread, which would compile PostgreSQL's WebAssembly again.
// V8 shares that code, with its optimisations, among threads for as long as one of them holds it.
import fs from 'node:fs';

const file = new URL('pglite.wasm', import.meta.resolve('@electric-sql/pglite'));

export const held = await WebAssembly.compile(fs.readFileSync(file));
