import { Injectable } from '@nestjs/common';
import {
  getWorkspace,
  MembershipsService,
  Workspace,
  WorkspaceTurnsService,
} from '../../access/authorization/index.js';
import { EventsService } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import { User } from '../../identity/users/index.js';
import { Transaction } from '../../platform/index.js';
import { invitationEvent } from './invitation-event.js';
import { InvitationOffersService } from './invitation-offers.service.js';
import { asSpent, InvitationSendersService } from './invitation-senders.service.js';
import { Invitation } from './invitation.entity.js';

/** Gives the invitee what was offered, and records the acceptance. */
export type GiveOffer = (actor: Actor, user: User) => Promise<void>;

/** The transaction in which an invitation is accepted. */
@Injectable()
export class InvitationGrantsService {
  constructor(
    private readonly turns: WorkspaceTurnsService,
    private readonly memberships: MembershipsService,
    private readonly offers: InvitationOffersService,
    private readonly senders: InvitationSendersService,
    private readonly events: EventsService,
  ) {}

  /**
   * A workspace is locked before `work` locks the invitee, as in every other write to it.
   * @throws if its sender could no longer send it
   */
  async transaction<T>(
    invitation: Invitation,
    work: (tx: Transaction, give: GiveOffer, workspace: Workspace | null) => Promise<T>,
  ): Promise<T> {
    const { organizationId, applicationId, workspaceId, inviterId, sentAs } = invitation;
    const offer = await this.offers.prepare(inviterId, invitation.offer);
    const beginAsSender = sentAs ? await this.senders.prepare(invitation) : undefined;
    return this.turns.transaction(organizationId, workspaceId, async (tx) => {
      const member = (await beginAsSender?.(tx))?.member;
      const workspace = workspaceId
        ? await getWorkspace(tx, organizationId, workspaceId, 'for_no_key_update').catch(asSpent)
        : null;
      const give: GiveOffer = async (actor, user) => {
        const joins =
          workspace &&
          (await this.memberships.add(
            tx,
            { actor, applicationId },
            workspace,
            user.id,
            'invitation',
          ));
        // Joining wakes the roles that a team or a group of the organization holds there.
        if (joins) await member?.assertOutranks([user.id]).catch(asSpent);
        const details = { left_out: await offer.grant(tx, user) };
        await this.events.record(
          tx,
          actor,
          invitationEvent('invitation.accepted', { ...invitation, userId: user.id }, details),
        );
      };
      return work(tx, give, workspace);
    });
  }
}
