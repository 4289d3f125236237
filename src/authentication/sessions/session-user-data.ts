import { Injectable } from '@nestjs/common';
import {
  type Findings,
  MAX_EXPORTED_ROWS,
  tracesIn,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Database, Sql, Transaction } from '../../platform/index.js';
import { Session } from './session.entity.js';
import { GrantRecord, SessionRecord } from './user-records.dto.js';

const SESSIONS = `
  SELECT id, application_id, method, ip_address, user_agent, created_at, last_used_at, expires_at,
    revoked_at
  FROM sessions WHERE user_id = $1 AND kind <> 'grant' ORDER BY created_at DESC LIMIT ${MAX_EXPORTED_ROWS}`;

const GRANTS = `
  SELECT s.id, c.public_id AS client_id, c.name AS client_name, s.scopes, s.resources, s.is_offline, s.created_at, s.expires_at, s.revoked_at
  FROM sessions s JOIN clients c ON c.id = s.client_id
  WHERE s.user_id = $1 ORDER BY s.created_at DESC LIMIT ${MAX_EXPORTED_ROWS}`;

/** A user's sessions and grants, ended ones too. */
@Injectable()
export class SessionUserData implements UserHook {
  constructor(
    private readonly database: Database,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  sessions({ id }: User): Promise<SessionRecord[]> {
    return this.database.rows(SESSIONS, [id]);
  }

  grants({ id }: User): Promise<GrantRecord[]> {
    return this.database.rows(GRANTS, [id]);
  }

  async survey(sql: Sql, user: User): Promise<Findings> {
    return {
      ips: await tracesIn(sql, 'SELECT ip_address FROM sessions WHERE user_id = $1', user),
      counts: { tokens: await sql.manager.countBy(Session, { userId: user.id }) },
    };
  }

  /** Not in `erase`, as ending the sessions reads their rows to tell the clients. */
  async purge(tx: Transaction, { id }: User): Promise<void> {
    await tx.manager.delete(Session, { userId: id });
  }
}
