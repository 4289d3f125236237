import { Injectable } from '@nestjs/common';
import { Any, IsNull, Not } from 'typeorm';
import {
  type Findings,
  type Traces,
  tracesIn,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Database, Sql, Transaction } from '../../platform/index.js';
import { Invitation } from './invitation.entity.js';
import { InvitationRecord } from './user-records.dto.js';

const INVITATIONS = `
  SELECT id, application_id, workspace_id, email, inviter_name, expires_at, created_at
  FROM invitations
  WHERE user_id = $1 OR (organization_id = $2 AND email = $3 AND workspace_id IS NOT NULL)
  ORDER BY created_at DESC`;

/** The invitations to a user and from them. */
@Injectable()
export class InvitationUserData implements UserHook {
  constructor(
    private readonly database: Database,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  /** A workspace's is theirs only once they have proved the address. */
  invitations({ id, organizationId, email, emailVerifiedAt }: User): Promise<InvitationRecord[]> {
    return this.database.rows(INVITATIONS, [id, organizationId, emailVerifiedAt && email]);
  }

  /** Those that the user sent go on working without their name, unless they sent them as a member. */
  async erase(tx: Transaction, { id }: User): Promise<void> {
    await tx.manager.delete(Invitation, { userId: id });
    await tx.manager.delete(Invitation, { inviterId: id, sentAs: 'member', userId: IsNull() });
    await tx.manager.update(Invitation, { inviterId: id }, { inviterName: null });
  }

  async purge(tx: Transaction, { organizationId }: User, { addresses }: Traces): Promise<void> {
    await tx.manager.delete(Invitation, {
      organizationId,
      email: Any(addresses),
      workspaceId: Not(IsNull()),
    });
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
