import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { StartupError } from './startup-error.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The process's environment, laid over the `.env` file if there is one. */
export function readEnvironment(file: string = '.env'): Environment {
  if (!existsSync(file)) return process.env;
  const content = decode(readFileSync(file));
  if (content.includes('\0')) throw new StartupError(`${file} is not text; save it as UTF-8`);
  return { ...parse(content), ...process.env };
}

/** Windows tools save UTF-16 with a byte-order mark, or their code page. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
