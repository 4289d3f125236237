import { Injectable } from '@nestjs/common';
import { JsonContains, MoreThan } from 'typeorm';
import { Events } from '../events/index.js';
import {
  type Actor,
  Database,
  defineError,
  Housekeeping,
  isUuid,
  pageWindow,
  type Slice,
  type Transaction,
} from '../platform/index.js';
import type { Tenant } from '../tenancy/index.js';
import { type User, type UserHook, UserHooks } from '../users/index.js';
import { invitationEvent } from './invitation-event.js';
import type { InvitationListQuery } from './invitation.dto.js';
import { Invitation } from './invitation.entity.js';

export const invitationNotFound = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'There is no such invitation.',
);

/** Invitations between their sending and their acceptance. */
@Injectable()
export class PendingInvitations implements UserHook {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
    hooks: UserHooks,
    housekeeping: Housekeeping,
  ) {
    hooks.register(this);
    // Kept a while longer, so that a late click is told "expired".
    housekeeping.expire('invitations', `expires_at < now() - interval '30 days'`);
  }

  async list({ application }: Tenant, query: InvitationListQuery): Promise<Slice<Invitation>> {
    const { scope } = query;
    const window = pageWindow(query);
    const [items, total] = await this.database.manager.findAndCount(Invitation, {
      where: {
        applicationId: application.id,
        expiresAt: MoreThan(new Date()),
        ...(scope && { offer: JsonContains({ roles: [{ scope }] }) }),
      },
      order: { createdAt: 'DESC', id: 'ASC' },
      ...window,
    });
    return { items, total, window };
  }

  withdraw(actor: Actor, { application }: Tenant, id: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const invitation =
        isUuid(id) &&
        (await tx.manager.findOneBy(Invitation, { id, applicationId: application.id }));
      // Of a withdrawal and an acceptance, the one that deletes the row wins.
      if (!invitation || !(await tx.execute('DELETE FROM invitations WHERE id = $1', [id])))
        throw invitationNotFound();
      await this.events.record(tx, actor, invitationEvent('invitation.withdrawn', invitation));
    });
  }

  /** Those that the user sent go on working, without their name. */
  async erase(tx: Transaction, { id }: User): Promise<void> {
    await tx.manager.delete(Invitation, { userId: id });
    await tx.manager.update(Invitation, { inviterId: id }, { inviterName: null });
  }
}
