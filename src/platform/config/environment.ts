import { existsSync, readFileSync, statSync } from 'node:fs';
import { parse } from 'dotenv';
import { invalidSettings, StartupError } from './startup-error.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The settings that can hold a secret. `NAME_FILE` may name a file that holds the value of each. */
export const SECRET_SETTINGS = [
  'ADMIN_PASSWORD',
  'DATABASE_URL',
  'MASTER_KEY',
  'METRICS_TOKEN',
  'OTEL_EXPORTER_OTLP_HEADERS',
  'OTEL_EXPORTER_OTLP_TRACES_HEADERS',
  'PREVIOUS_MASTER_KEY',
  'REDIS_URL',
  'SMTP_URL',
];

const MAX_SECRET_BYTES = 64 * 1024;

/** The process's environment, laid over the `.env` file if there is one, with its secret files read. */
export function readEnvironment(file: string = '.env'): Environment {
  const content = existsSync(file) ? decode(readFileSync(file)) : '';
  if (content.includes('\0')) throw new StartupError(`${file} is not text; save it as UTF-8`);
  return withSecretFiles({ ...parse(content), ...process.env }, SECRET_SETTINGS);
}

/** @throws StartupError that names every bad setting, but no path: it may be a misplaced secret. */
export function withSecretFiles(env: Environment, names: readonly string[]): Environment {
  const filled = { ...env };
  const problems: string[] = [];
  for (const name of names) {
    const path = env[`${name}_FILE`]?.trim();
    if (!path) continue;
    try {
      if (env[name]) throw new Error(`and ${name} are both set; keep one of them`);
      filled[name] = readSecret(path);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      problems.push(`${name}_FILE ${code ? `names a file that cannot be read: ${code}` : message}`);
    }
  }
  if (problems.length > 0) throw invalidSettings(problems);
  return filled;
}

function readSecret(path: string): string {
  if (statSync(path).size > MAX_SECRET_BYTES) throw new Error('names a file of more than 64 KB');
  // Only the line's end goes, because a password may end with a space.
  const secret = decode(readFileSync(path)).replace(/[\r\n]+$/, '');
  if (secret.includes('\0')) throw new Error('names a file that is not text');
  if (!secret.trim()) throw new Error('names an empty file');
  return secret;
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
