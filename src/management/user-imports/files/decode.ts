import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { badFile } from '../problems.js';
import { joined, peek } from './streams.js';

/** By a byte order mark, or by the zeros around a first character, which is ASCII in any format. */
const WIDE_ENCODINGS: [firstBytes: RegExp, encoding: string][] = [
  [/^(fffe|..00)0000/, 'utf-32le'],
  [/^0000(feff|00)/, 'utf-32be'],
  [/^(fffe|..00)/, 'utf-16le'],
  [/^(feff|00)/, 'utf-16be'],
];

/** The file's text, without its byte order mark. */
export async function* decoded(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const [head, whole] = await peek(bytes, 4);
  const start = Buffer.concat(head).toString('hex', 0, 4);
  const wide = WIDE_ENCODINGS.find(([firstBytes]) => firstBytes.test(start));
  yield* wide ? decodedAs(wide[1], whole) : narrowText(whole);
}

/** UTF-8 and Windows-1252 agree on ASCII, so the first other character decides, however late. */
async function* narrowText(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const iterator = bytes[Symbol.asyncIterator]();
  const remaining = { [Symbol.asyncIterator]: () => iterator };
  for await (const chunk of remaining) {
    const end = isAscii(chunk) ? chunk.length : chunk.findIndex((byte) => byte > 0x7f);
    yield chunk.toString('latin1', 0, end);
    if (end === chunk.length) continue;

    const [head, rest] = await peek(joined(chunk.subarray(end), remaining), 4);
    const first = Buffer.concat(head);
    const isUnicode = [2, 3, 4].some((length) => isUtf8(first.subarray(0, length)));
    yield* isUnicode ? utf8Text(rest) : decodedAs('windows-1252', rest);
    return;
  }
}

async function* utf8Text(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw badFile('mixes UTF-8 with another encoding: save all of it as UTF-8');
    }
  };
  for await (const chunk of bytes) yield decode(chunk);
  yield decode();
}

async function* decodedAs(encoding: string, bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of bytes) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}
