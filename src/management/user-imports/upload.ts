import { finished } from 'node:stream/promises';
import type { Multipart, MultipartFile } from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { isMultipart, withTimeToSend } from '../../core/routing/index.js';
import {
  type ApiError,
  headerOf,
  invalidField,
  invalidFormat,
  parseInput,
  payloadTooLarge,
  unsupportedMediaType,
} from '../../platform/index.js';
import { GIGABYTE, MAX_UPLOAD_BYTES, MAX_UPLOAD_SECONDS, MEGABYTE } from './limits.js';
import { badFile } from './problems.js';
import { UserImportOptions } from './user-import.dto.js';

const LIMITS = { fileSize: MAX_UPLOAD_BYTES, fieldSize: 16 * 1024, parts: 16 };

/** Begins to read the request. The file is to be read to its end, which checks the rest. */
export type Upload = () => Promise<{ options: UserImportOptions; file: AsyncIterable<Buffer> }>;

const tooLarge = (): ApiError =>
  payloadTooLarge({ message: `file must be at most ${MAX_UPLOAD_BYTES / GIGABYTE} GB` });

export function withUpload<T>(
  request: FastifyRequest,
  use: (upload: Upload) => Promise<T>,
): Promise<T> {
  if (Number(headerOf(request, 'content-length')) > MAX_UPLOAD_BYTES + MEGABYTE) throw tooLarge();
  return withTimeToSend(request, MAX_UPLOAD_SECONDS, async () => {
    try {
      return await use(() => open(request));
    } finally {
      // Browsers do not read a refusal while they are still sending.
      request.raw.unpipe();
      await finished(request.raw.resume()).catch(() => undefined);
    }
  });
}

async function open(request: FastifyRequest): ReturnType<Upload> {
  if (!isMultipart(request))
    throw unsupportedMediaType({ message: 'Send the file as multipart/form-data.' });
  const parts = request.parts({ limits: LIMITS });
  const fields = new Map<string, unknown>();
  for (let part; (part = await next(parts));) {
    if (part.type === 'file' && part.fieldname === 'file')
      return {
        options: parseInput(UserImportOptions, Object.fromEntries(fields), true),
        file: bytesOf(part, parts),
      };
    if (part.fieldname === 'file') break;
    if (fields.has(part.fieldname)) throw invalidField(part.fieldname, 'must be given only once');
    fields.set(part.fieldname, await textOf(part));
  }
  throw badFile('is required, as a part with a file name');
}

/** `hash_config` may come as text, as JSON, or as a file of its own. */
async function textOf(part: Multipart): Promise<string> {
  if (part.type === 'field')
    return typeof part.value === 'string' ? part.value : JSON.stringify(part.value);
  let text = '';
  for await (const chunk of chunksOf(part)) {
    text += chunk.toString();
    if (text.length > LIMITS.fieldSize)
      throw invalidField(part.fieldname, 'is too large: the users belong in the part named file');
  }
  return text;
}

async function* bytesOf(
  part: MultipartFile,
  rest: AsyncIterator<Multipart>,
): AsyncGenerator<Buffer> {
  yield* chunksOf(part);
  // Or a `dry_run` that came last would be a real import.
  const late = await next(rest);
  if (late) throw invalidField(late.fieldname, 'must come before file, which is the last part');
}

async function* chunksOf({ file }: MultipartFile): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of file as AsyncIterable<Buffer>) {
      if (file.truncated) break;
      yield chunk;
    }
  } catch {
    throw malformed();
  }
  if (file.truncated) throw tooLarge();
}

async function next(parts: AsyncIterator<Multipart>): Promise<Multipart | undefined> {
  const result = await parts.next().catch(() => Promise.reject(malformed()));
  return result.done ? undefined : result.value;
}

const malformed = (): ApiError =>
  invalidFormat({ message: 'The multipart body is malformed or cut off.' });
