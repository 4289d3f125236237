import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Failure } from '../failure.js';
import { isRecord } from '../terminal/format.js';

export interface Login {
  client_id: string;
  org_slug: string;
  token_endpoint: string;
  access_token: string;
  refresh_token?: string;
  /** Of the access token, in milliseconds since 1970. */
  expires_at: number;
}

export interface Credentials {
  /** The server of the last login. */
  current?: string;
  servers: Record<string, Login>;
}

const FILE = path.join(os.homedir(), '.doorwell', 'credentials.json');

/** A live holder renews its lock, so one this old was left by a command that was killed. */
const STALE_LOCK_MS = 10_000;
const LOCK_RETRIES = { retries: 600, minTimeout: 25, maxTimeout: 100, randomize: true };

export function readCredentials(): Credentials {
  if (!fs.existsSync(FILE)) return { servers: {} };
  try {
    const stored: unknown = JSON.parse(fs.readFileSync(FILE, 'utf8'));
    if (isRecord(stored) && isRecord(stored.servers)) return stored as unknown as Credentials;
  } catch (error) {
    // The parser's own message would quote the tokens.
    if (!(error instanceof SyntaxError)) throw unusable(error);
  }
  throw new Failure(`${FILE} is damaged. Delete it, and run "doorwell login".`);
}

/**
 * Lets one command at a time read, change and write the file. A refresh token works once, and the
 * server takes a second use for a theft.
 */
export async function changeCredentials<T>(
  change: (credentials: Credentials) => T | Promise<T>,
): Promise<T> {
  const release = await lock().catch((error) => Promise.reject(unusable(error)));
  try {
    const credentials = readCredentials();
    const result = await change(credentials);
    // Written beside it and renamed, so that a reader never sees half a file.
    const draft = `${FILE}.new`;
    fs.rmSync(draft, { force: true });
    fs.writeFileSync(draft, JSON.stringify(credentials, null, 2), { mode: 0o600, flush: true });
    fs.renameSync(draft, FILE);
    return result;
  } finally {
    await release();
  }
}

async function lock(): Promise<() => Promise<void>> {
  const { default: lockfile } = await import('proper-lockfile');
  fs.mkdirSync(path.dirname(FILE), { recursive: true, mode: 0o700 });
  return lockfile.lock(FILE, { realpath: false, stale: STALE_LOCK_MS, retries: LOCK_RETRIES });
}

function unusable(cause: unknown): Failure {
  return new Failure(`Cannot use ${FILE}: ${(cause as Error).message}`);
}
