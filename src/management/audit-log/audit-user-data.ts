import { Injectable } from '@nestjs/common';
import {
  type Findings,
  MAX_EXPORTED_ROWS,
  type Traces,
  tracesIn,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Database, Sql, Transaction } from '../../platform/index.js';
import { AuditEntry } from './audit-entry.entity.js';
import { AuditEntryView, auditEntryView } from './operator-audit.dto.js';
import { IMPERSONAL_FIELDS } from './redaction.js';

const ADDRESSES = `
  SELECT metadata ->> 'email' FROM audit_entries WHERE user_id = $1
  UNION SELECT metadata ->> 'new_email' FROM audit_entries WHERE user_id = $1`;

const IPS = 'SELECT ip_address FROM audit_entries WHERE actor_id = $1';

const INVITEES = `
  SELECT metadata ->> 'email' FROM audit_entries WHERE actor_id = $1 AND type = 'user.invited'`;

const NAMES = `
  SELECT metadata ->> 'name' FROM audit_entries WHERE user_id = $1 AND type LIKE 'user.%'`;

/** What the audit log holds about a user. */
@Injectable()
export class AuditUserData implements UserHook {
  constructor(
    private readonly database: Database,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  async entries({ id }: User, applicationId?: string): Promise<AuditEntryView[]> {
    const entries = await this.database.manager.find(AuditEntry, {
      where: { userId: id, ...(applicationId && { applicationId }) },
      order: { position: 'DESC' },
      take: MAX_EXPORTED_ROWS,
    });
    // Where an operator or a back end acted from is their data, not the user's.
    return entries.map((entry) => ({
      ...auditEntryView(entry),
      ip_address: (entry.actorId ?? id) === id ? entry.ipAddress : null,
    }));
  }

  async survey(sql: Sql, user: User): Promise<Findings> {
    return {
      addresses: await tracesIn(sql, ADDRESSES, user),
      ips: await tracesIn(sql, IPS, user),
      invitees: await tracesIn(sql, INVITEES, user),
      signatures: await tracesIn(sql, NAMES, user),
    };
  }

  /** Every entry stays, with what happened and when. What identifies the person goes. */
  async purge(tx: Transaction, user: User, { addresses, ips }: Traces): Promise<void> {
    // The address of an operator or a back end that acted on the user is not the user's.
    await tx.execute(
      `UPDATE audit_entries SET
       ip_address = CASE WHEN actor_id IS NOT NULL THEN ip_address END,
       metadata = (SELECT coalesce(jsonb_object_agg(key, value), '{}')
                   FROM jsonb_each(metadata) WHERE key = ANY ($2))
     WHERE user_id = $1`,
      [user.id, IMPERSONAL_FIELDS],
    );
    // A workspace's invitation names an address, and no account.
    await tx.execute(
      `UPDATE audit_entries SET metadata = metadata - 'email'
       WHERE organization_id = $1 AND type IN ('user.invited', 'invitation.withdrawn')
         AND user_id IS NULL AND metadata ->> 'email' = ANY ($2)`,
      [user.organizationId, addresses],
    );
    // A sign-in with a mistyped email names nobody, and is known by where it came from alone.
    await tx.execute(
      `UPDATE audit_entries SET ip_address = NULL
     WHERE actor_id = $1 OR (
       actor_id IS NULL AND user_id IS NULL AND organization_id = $2 AND ip_address = ANY ($3))`,
      [user.id, user.organizationId, ips],
    );
  }
}
