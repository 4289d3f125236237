import { Injectable } from '@nestjs/common';
import { Any, IsNull, MoreThan, Not } from 'typeorm';
import { Workspace } from '../../access/authorization/index.js';
import {
  InviteesService,
  type WorkspaceInvitation,
  type WorkspaceInvitations,
} from '../../authentication/sign-in/index.js';
import { type Actor, SYSTEM } from '../../core/routing/index.js';
import { assertOpen, TenancyService } from '../../core/tenancy/index.js';
import { User } from '../../identity/users/index.js';
import { ApiError, Database, isUuid, withoutUndefined } from '../../platform/index.js';
import { InvitationAcceptanceService } from './invitation-acceptance.service.js';
import { Invitation } from './invitation.entity.js';
import { invitationSpent } from './invitation.errors.js';
import { PendingInvitationsService } from './pending-invitations.service.js';

/** The most that a user is shown at once. */
const MAX_SHOWN = 50;

/** A user's invitations to workspaces, however they came to prove their address. */
@Injectable()
export class ReceivedInvitationsService implements WorkspaceInvitations {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly acceptance: InvitationAcceptanceService,
    private readonly pending: PendingInvitationsService,
    invitees: InviteesService,
  ) {
    invitees.toWorkspaces = this;
  }

  async openTo(user: User, applicationId?: string): Promise<WorkspaceInvitation[]> {
    const invitations = await this.find(user, { applicationId });
    const workspaces = await this.database.manager.findBy(Workspace, {
      id: Any(invitations.map(({ workspaceId }) => workspaceId as string)),
      status: 'active',
    });
    return invitations.flatMap(({ id, workspaceId, inviterName, expiresAt }) => {
      const workspace = workspaces.find((one) => one.id === workspaceId);
      return workspace
        ? { id, workspaceId: workspace.id, workspaceName: workspace.name, inviterName, expiresAt }
        : [];
    });
  }

  async accept(
    actor: Actor,
    user: User,
    id: string,
    applicationId?: string,
  ): Promise<string | undefined> {
    const [invitation] = isUuid(id) ? await this.find(user, { id, applicationId }) : [];
    const appContext =
      invitation?.applicationId && (await this.tenancy.application(invitation.applicationId));
    if (!invitation || !appContext) return undefined;
    assertOpen(appContext.organization, appContext.application);
    try {
      await this.acceptance.acceptAs(actor, user, invitation);
      return invitation.workspaceId as string;
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== invitationSpent.code) throw error;
      // Its sender's right has lapsed, and it must not be offered again. A suspension passes.
      const isActive = await this.database.manager.existsBy(Workspace, {
        id: invitation.workspaceId as string,
        status: 'active',
      });
      if (isActive) await this.decline(SYSTEM, user, id);
      return undefined;
    }
  }

  async decline(actor: Actor, user: User, id: string, applicationId?: string): Promise<boolean> {
    const [invitation] = isUuid(id) ? await this.find(user, { id, applicationId }) : [];
    return (
      invitation !== undefined &&
      this.database.transaction((tx) => this.pending.end(tx, actor, invitation))
    );
  }

  private async find(
    { organizationId, email, emailVerifiedAt }: User,
    only: { id?: string; applicationId?: string },
  ): Promise<Invitation[]> {
    if (!emailVerifiedAt) return [];
    return this.database.manager.find(Invitation, {
      where: {
        ...withoutUndefined(only),
        organizationId,
        email,
        workspaceId: Not(IsNull()),
        expiresAt: MoreThan(new Date()),
      },
      order: { createdAt: 'DESC' },
      take: MAX_SHOWN,
    });
  }
}
