import { JSONParser, TokenType } from '@streamparser/json';
import { ApiError } from '../../../platform/index.js';
import { MAX_JSON_DEPTH, MAX_JSON_STRETCH_BYTES, MAX_LINE_BYTES, MEGABYTE } from '../limits.js';
import { badFile } from '../problems.js';
import type { Entry } from './entry.js';

/** Where an object keeps its users. */
const LISTS = ['users', 'data'];

/** A CR that ends a chunk waits for the next one, which may begin with its LF. */
const LINE_END = /\r?\n|\r(?!$)/;

const NESTING = new Map([
  [TokenType.LEFT_BRACE, 1],
  [TokenType.LEFT_BRACKET, 1],
  [TokenType.RIGHT_BRACE, -1],
  [TokenType.RIGHT_BRACKET, -1],
]);

/** An array of users, an object that holds one, or a user on each line. */
export function jsonEntries(head: string, text: AsyncIterable<string>): AsyncGenerator<Entry> {
  const start = head.trimStart();
  if (start.startsWith('[')) return documentEntries(text, ['$.*']);
  const first = parsed(start.split(LINE_END, 1)[0] ?? '') as Record<string, unknown> | undefined;
  if (first && !LISTS.some((name) => Array.isArray(first[name]))) return lineEntries(text);
  return documentEntries(
    text,
    LISTS.map((name) => `$.${name}.*`),
  );
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line.trim().replace(/,$/, ''));
  } catch {
    return undefined;
  }
}

async function* lineEntries(text: AsyncIterable<string>): AsyncGenerator<Entry> {
  let row = 0;
  function* entriesOf(lines: string[]): Generator<Entry> {
    for (const line of lines) {
      row += 1;
      if (line.trim() === '') continue;
      const fields = parsed(line);
      yield { row, fields, problem: fields === undefined ? 'It is not valid JSON.' : undefined };
    }
  }
  let open = '';
  for await (const chunk of text) {
    const lines = (open + chunk).split(LINE_END);
    open = lines.pop() ?? '';
    yield* entriesOf(lines);
    if (open.length > MAX_LINE_BYTES)
      throw badFile(`has over ${MAX_LINE_BYTES / MEGABYTE} MB on line ${row + 1}`);
  }
  yield* entriesOf([open]);
}

/** Holds one user at a time, and drops the rest of the document as it passes. */
async function* documentEntries(
  text: AsyncIterable<string>,
  paths: string[],
): AsyncGenerator<Entry> {
  const parser = new JSONParser({ paths, keepStack: false });
  const ready: Entry[] = [];
  const at = { row: 0, depth: 0, token: 0, user: 0, chunk: 0, line: 1 };
  parser.onToken = ({ token, offset }) => {
    at.token = offset;
    at.depth += NESTING.get(token) ?? 0;
    if (at.depth > MAX_JSON_DEPTH) throw badFile(`nests more than ${MAX_JSON_DEPTH} levels deep`);
  };
  parser.onValue = ({ value, key }) => {
    if (typeof key !== 'number') return;
    ready.push({ row: ++at.row, fields: value });
    at.user = at.token;
  };

  for await (const chunk of text) {
    const bytes = Buffer.from(chunk);
    try {
      parser.write(bytes);
    } catch (error) {
      if (error instanceof ApiError) throw error;
      // The parser's own message may quote a hash.
      const line = at.line + lineEndsIn(bytes.subarray(0, Math.max(0, at.token - at.chunk)));
      throw badFile(`is not valid JSON on or just after line ${line}`);
    }
    at.chunk += bytes.length;
    at.line += lineEndsIn(bytes);
    if (at.chunk - at.user > MAX_JSON_STRETCH_BYTES)
      throw badFile(`goes on for ${MAX_JSON_STRETCH_BYTES / MEGABYTE} MB without a whole user`);
    yield* ready.splice(0);
  }
  if (!parser.isEnded) throw badFile(`is cut off: its JSON is still open on line ${at.line}`);
}

function lineEndsIn(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) count += 1;
  return count;
}
