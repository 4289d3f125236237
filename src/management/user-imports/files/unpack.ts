import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { payloadTooLarge } from '../../../platform/index.js';
import { GIGABYTE, MAX_PACKING_RATIO, MAX_UNPACKED_BYTES, MEGABYTE } from '../limits.js';
import { badFile } from '../problems.js';
import { peek } from './streams.js';

/** Below this size the ratio says little, and does no harm. */
const HARMLESS_BYTES = 16 * MEGABYTE;

/** What people upload by mistake, by its first bytes. */
const NOT_TEXT: [start: string, problem: string][] = [
  ['PK\x03\x04', 'is a ZIP archive or an Excel workbook: unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'is an Excel workbook: save it as CSV'],
  ['-----BEGIN PGP', 'is encrypted with PGP: decrypt it first'],
];

/** The file's own bytes, whether or not it came gzipped. */
export async function* unpacked(upload: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [head, whole] = await peek(upload, 16);
  const start = Buffer.concat(head).toString('latin1', 0, 16);
  const mistake = NOT_TEXT.find(([signature]) => start.startsWith(signature));
  if (mistake) throw badFile(mistake[1]);
  yield* start.startsWith('\x1f\x8b') ? gunzipped(whole) : whole;
}

async function* gunzipped(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const gunzip = pipeline(packed, createGunzip(), () => undefined); // its reader gets any error
  let size = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_UNPACKED_BYTES) throw tooLarge(`${MAX_UNPACKED_BYTES / GIGABYTE} GB`);
      if (size > Math.max(HARMLESS_BYTES, gunzip.bytesWritten * MAX_PACKING_RATIO))
        throw tooLarge(`${MAX_PACKING_RATIO} times its size`);
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? badFile(`is damaged gzip: ${message}`) : error;
  }
}

const tooLarge = (limit: string): Error =>
  payloadTooLarge({ message: `file unpacks to more than ${limit}` });
