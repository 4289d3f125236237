import { Injectable } from '@nestjs/common';
import { Any, type SelectQueryBuilder } from 'typeorm';
import {
  accountIdOf,
  AssignmentHooks,
  getWorkspace,
  type Loss,
  MemberRights,
  permissionNamesOf,
} from '../../access/authorization/index.js';
import { type DomainEvent, EventsService } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import { User } from '../../identity/users/index.js';
import { Transaction } from '../../platform/index.js';
import { Invitation } from './invitation.entity.js';
import { givesBack, PendingInvitationsService } from './pending-invitations.service.js';

/**
 * Withdraws a workspace's invitations when their sender or their invitee loses something there, so
 * that none is a way back in, and none revives with its sender's rights.
 */
@Injectable()
export class WorkspaceInvitationUpkeep {
  constructor(
    private readonly pending: PendingInvitationsService,
    events: EventsService,
    hooks: AssignmentHooks,
  ) {
    events.subscribe((tx, event, actor) => this.follow(tx, actor, event));
    hooks.afterLoss((tx, actor, loss) => this.afterLoss(tx, actor, loss));
  }

  private async follow(
    tx: Transaction,
    actor: Actor,
    { type, workspaceId, applicationId, userId, data }: DomainEvent,
  ): Promise<void> {
    if (type === 'api_key.revoked')
      return this.withdraw(
        tx,
        actor,
        await open(tx).andWhere({ inviterId: data?.api_key_id }).getMany(),
      );
    if (!workspaceId) return;
    const there = (): SelectQueryBuilder<Invitation> => open(tx).andWhere({ workspaceId });
    switch (type) {
      case 'workspace.member_removed':
        await this.withdraw(
          tx,
          actor,
          await there().andWhere({ inviterId: userId, byMember: true }).getMany(),
        );
        return this.withdraw(tx, actor, await addressedTo(there(), [userId as string]));
      case 'role.updated':
        return this.withdrawUnbacked(
          tx,
          actor,
          await there().andWhere({ byMember: true }).getMany(),
        );
      case 'workspace.created':
        // Those that were sent before the scope was adopted would else give their roles to a non-member.
        await tx.execute(
          `UPDATE invitations SET workspace_id = $1 WHERE application_id = $2 AND workspace_id IS NULL
             AND jsonb_path_query_array(offer, '$.roles[*].scope') @> to_jsonb($3::text)
             AND jsonb_path_query_array(offer, '$.roles[*].scope') <@ jsonb_build_array($3::text)`,
          [workspaceId, applicationId, data?.scope],
        );
    }
  }

  private async afterLoss(tx: Transaction, actor: Actor, loss: Loss): Promise<void> {
    const ids = loss.subjects.flatMap((subject) => accountIdOf(subject) ?? []);
    if (ids.length === 0) return;
    const ofApplication = (): SelectQueryBuilder<Invitation> =>
      open(tx).andWhere({ applicationId: loss.applicationId });
    const sent = await ofApplication()
      .andWhere({ inviterId: Any(ids), byMember: true })
      .getMany();
    await this.withdrawUnbacked(tx, actor, sent);
    const received = await addressedTo(ofApplication(), ids);
    await this.withdraw(
      tx,
      actor,
      received.filter(({ offer }) => offer.roles.some((offered) => givesBack(offered, loss))),
    );
  }

  private async withdrawUnbacked(
    tx: Transaction,
    actor: Actor,
    sentByMembers: Invitation[],
  ): Promise<void> {
    for (const invitation of sentByMembers) {
      if (!(await isBacked(tx, invitation))) await this.pending.end(tx, actor, invitation);
    }
  }

  private async withdraw(tx: Transaction, actor: Actor, invitations: Invitation[]): Promise<void> {
    for (const invitation of invitations) await this.pending.end(tx, actor, invitation);
  }
}

function open(tx: Transaction): SelectQueryBuilder<Invitation> {
  return tx.manager
    .createQueryBuilder(Invitation, 'i')
    .where('i.workspaceId IS NOT NULL AND i.expiresAt > now()');
}

function addressedTo(
  invitations: SelectQueryBuilder<Invitation>,
  userIds: string[],
): Promise<Invitation[]> {
  return invitations
    .innerJoin(
      User,
      'u',
      'u.organizationId = i.organizationId AND u.email = i.email AND u.id = ANY (:userIds)',
      { userIds },
    )
    .getMany();
}

/** Whether the member who sent it could send it now. A suspension passes, and so is left aside. */
async function isBacked(tx: Transaction, invitation: Invitation): Promise<boolean> {
  const { organizationId, applicationId, workspaceId, inviterId, offer } = invitation;
  const workspace = await getWorkspace(tx, organizationId, workspaceId as string);
  const rights = await MemberRights.read(tx, workspace, applicationId as string, inviterId);
  const offered = await permissionNamesOf(tx, ...offer.roles.map(({ roleId }) => ({ id: roleId })));
  return rights.mayManage && offered.every((name) => rights.until(name) > 0);
}
