import type { User } from '../../../identity/users/index.js';
import type { Sql } from '../../../platform/index.js';

/** What finds a user's data where no row names them by id. */
export interface Traces {
  /** Present, earlier and requested ones, except any that another account has now. */
  addresses: string[];
  /** Where they acted from. */
  ips: string[];
  /** Whom they invited, and what those mails may have called them. */
  invitees: string[];
  signatures: string[];
}

const ADDRESSES = `
  SELECT metadata ->> 'email' FROM audit_entries WHERE user_id = $1::text
  UNION SELECT metadata ->> 'new_email' FROM audit_entries WHERE user_id = $1::text
  UNION SELECT recipient FROM mail_records WHERE user_id = $1::uuid
  UNION SELECT email FROM invitations WHERE user_id = $1::uuid
  UNION SELECT email FROM imported_users WHERE user_id = $1::uuid
  UNION SELECT email FROM users WHERE id = $1::uuid`;

const OF_OTHERS = `
  SELECT email FROM users
  WHERE id <> $1 AND organization_id = $2 AND email = ANY ($3) AND deleted_at IS NULL`;

const IPS = `
  SELECT ip_address FROM sessions WHERE user_id = $1
  UNION SELECT ip_address FROM audit_entries WHERE actor_id = $1`;

const INVITEES = `
  SELECT metadata ->> 'email' FROM audit_entries WHERE actor_id = $1 AND type = 'user.invited'`;

const NAMES = `
  SELECT metadata ->> 'name' FROM audit_entries WHERE user_id = $1::text AND type LIKE 'user.%'
  UNION SELECT inviter_name FROM invitations WHERE inviter_id = $1::uuid`;

/** Call it before anything is erased. */
export async function findTraces(sql: Sql, user: User): Promise<Traces> {
  const column = async (query: string, ...more: unknown[]): Promise<string[]> => {
    const rows = await sql.rows<{ value: string }>(
      `SELECT DISTINCT value FROM (${query}) found (value) WHERE value <> ''`,
      [user.id, ...more],
    );
    return rows.map(({ value }) => value);
  };
  const addresses = await column(ADDRESSES);
  const ofOthers = await column(OF_OTHERS, user.organizationId, addresses);
  return {
    addresses: addresses.filter((address) => !ofOthers.includes(address)),
    ips: await column(IPS),
    invitees: await column(INVITEES),
    signatures: [user.displayName ?? user.email, ...(await column(NAMES)), ...addresses],
  };
}

/** Whether a mail went to the user, or is an invitation that names them. */
export function isTraceOf(traces: Traces, mail: { to: string; inviter: string }): boolean {
  return (
    traces.addresses.includes(mail.to) ||
    (traces.invitees.includes(mail.to) &&
      traces.signatures.some((name) => mail.inviter.includes(name)))
  );
}
