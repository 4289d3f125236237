import { normalizeEmail, Sql } from '../../platform/index.js';
import { User } from './user.entity.js';
import { normalizeUsername, usernameKey } from './username.js';

/** What finds a user's data where no row names them by id. */
export interface Traces {
  /** Present, earlier and requested ones, except any that another account has now. */
  addresses: string[];
  /** The present one. Any earlier one has been free for others to take. */
  username: string | null;
  /** Where they acted from. */
  ips: string[];
  /** Whom they invited, and what those mails may have called them. */
  invitees: string[];
  signatures: string[];
}

/** What one module knows of a user who is about to be purged. */
export interface Findings extends Partial<Omit<Traces, 'username'>> {
  /** Its share of the numbers that a purge reports. */
  counts?: Partial<Record<'roles' | 'claims' | 'tokens' | 'two_factor', number>>;
}

/** The distinct texts in a query's one column. `$1` is the user's id. */
export async function tracesIn(sql: Sql, query: string, { id }: User): Promise<string[]> {
  const rows = await sql.rows<{ value: string }>(
    `SELECT DISTINCT value FROM (${query}) found (value) WHERE value <> ''`,
    [id],
  );
  return rows.map(({ value }) => value);
}

/** For an address or a username as someone typed it, such as a `login_hint`. */
export function isNameOf({ addresses, username }: Traces, typed: string = ''): boolean {
  if (username && usernameKey(username) === usernameKey(normalizeUsername(typed))) return true;
  return addresses.includes(normalizeEmail(typed));
}
