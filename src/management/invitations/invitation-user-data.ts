import { Injectable } from '@nestjs/common';
import {
  type Findings,
  tracesIn,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Database, Sql, Transaction } from '../../platform/index.js';
import { Invitation } from './invitation.entity.js';
import { InvitationRecord } from './user-records.dto.js';

const INVITATIONS = `
  SELECT id, application_id, email, inviter_name, expires_at, created_at
  FROM invitations WHERE user_id = $1 ORDER BY created_at DESC`;

/** The invitations to a user and from them. */
@Injectable()
export class InvitationUserData implements UserHook {
  constructor(
    private readonly database: Database,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  invitations({ id }: User): Promise<InvitationRecord[]> {
    return this.database.rows(INVITATIONS, [id]);
  }

  /** Those that the user sent go on working, without their name. */
  async erase(tx: Transaction, { id }: User): Promise<void> {
    await tx.manager.delete(Invitation, { userId: id });
    await tx.manager.update(Invitation, { inviterId: id }, { inviterName: null });
  }

  async survey(sql: Sql, user: User): Promise<Findings> {
    return {
      addresses: await tracesIn(sql, 'SELECT email FROM invitations WHERE user_id = $1', user),
      signatures: await tracesIn(
        sql,
        'SELECT inviter_name FROM invitations WHERE inviter_id = $1',
        user,
      ),
    };
  }
}
