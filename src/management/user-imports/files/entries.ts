import { setImmediate as nextTurn } from 'node:timers/promises';
import { badFile } from '../problems.js';
import { csvEntries, type HeadlessCsv } from './csv.js';
import { decoded } from './decode.js';
import type { Entry } from './entry.js';
import { jsonEntries } from './json.js';
import { joined, peek, skipping } from './streams.js';
import { unpacked } from './unpack.js';

const HEAD_LENGTH = 128 * 1024;
const SLICE_BYTES = 16 * 1024;

/** Reads a file as it arrives, however it is packed, encoded and laid out. */
export async function* entriesOf(
  upload: AsyncIterable<Buffer>,
  headless: HeadlessCsv,
): AsyncGenerator<Entry> {
  const [chunks, text] = await peek(decoded(sliced(unpacked(upload))), HEAD_LENGTH);
  const head = chunks.join('');
  if (head.trim() === '') throw badFile('is empty');
  const comments = /^(\s*(#|\/\/).*[\r\n])*/.exec(head)?.[0] ?? '';
  const body = head.slice(comments.length);
  // A title such as "[Export]" is not JSON.
  if (/^\s*(\{|\[\s*([{[\]"\d]|null|$))/.test(body)) {
    const lineEnds = comments.replace(/./g, ''); // kept, so that lines keep their numbers
    yield* jsonEntries(body, joined(lineEnds, skipping(comments.length, text)));
  } else {
    yield* csvEntries(head, text, headless);
  }
}

/** Other requests get a turn after each slice, however fast the file comes. */
async function* sliced(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of bytes) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield chunk.subarray(start, start + SLICE_BYTES);
      await nextTurn();
    }
  }
}
