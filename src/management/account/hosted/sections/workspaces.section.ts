import { Injectable } from '@nestjs/common';
import { MembersService } from '../../../../access/authorization/index.js';
import { type Page, posted } from '../../../../authentication/pages/index.js';
import { invitationSpent, InviteesService } from '../../../../authentication/sign-in/index.js';
import { workspacesPage } from '../../views/workspaces.js';
import type { AccountRequest, FormState, Section } from '../section.js';

@Injectable()
export class WorkspacesSection implements Section {
  readonly actions: Section['actions'] = {
    leave_workspace: async ({ http, account: { context, user } }) => {
      const origin = { actor: context.visitor, applicationId: null };
      await this.members.leave(origin, user.organizationId, posted(http, 'id') ?? '', user.id);
      return 'workspaceLeft';
    },
    accept_invitation: async ({ http, account: { context, user } }) => {
      if (
        !(await this.invitees.toWorkspaces.accept(context.visitor, user, posted(http, 'id') ?? ''))
      )
        throw invitationSpent();
      return 'workspaceJoined';
    },
    decline_invitation: async ({ http, account: { context, user } }) => {
      if (
        !(await this.invitees.toWorkspaces.decline(context.visitor, user, posted(http, 'id') ?? ''))
      )
        throw invitationSpent();
      return 'invitationDeclined';
    },
  };

  constructor(
    private readonly members: MembersService,
    private readonly invitees: InviteesService,
  ) {}

  async show(
    { account: { user }, page, frame }: AccountRequest,
    { error }: FormState,
  ): Promise<Page> {
    const workspaces = (await this.members.workspacesOf(user)).map(
      ({ id, name, slug, status }) => ({ id, name, slug, isSuspended: status === 'suspended' }),
    );
    const invitations = await this.invitees.toWorkspaces.openTo(user);
    return workspacesPage(page, { ...frame, workspaces, invitations, error });
  }
}
