import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  limitReached,
  WorkspacesService,
  WorkspaceView,
  workspaceView,
} from '../../access/authorization/index.js';
import { allow, CurrentCaller, Route, type UserCaller } from '../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../core/tenancy/index.js';
import { UsersService } from '../../identity/users/index.js';
import { data, type Data } from '../../platform/index.js';
import { ReceivedInvitationView, receivedInvitationView } from './invitation.dto.js';
import { invitationSpent } from './invitation.errors.js';
import { ReceivedInvitationsService } from './received-invitations.service.js';

@ApiTags('Invitations')
@Controller(`${TENANT_API}/users/:userId/invitations`)
export class ReceivedInvitationsController {
  constructor(
    private readonly users: UsersService,
    private readonly workspaces: WorkspacesService,
    private readonly received: ReceivedInvitationsService,
  ) {}

  @Get()
  @Route({
    summary: "List the workspaces that a user's verified address is invited to",
    access: allow.self,
    returns: data([ReceivedInvitationView]),
  })
  async list(
    @CurrentCaller() caller: UserCaller,
    @CurrentAppContext() { ids }: AppContext,
  ): Promise<Data<ReceivedInvitationView[]>> {
    const user = await this.users.get(ids.organizationId, caller.id);
    return {
      data: (await this.received.openTo(user, ids.applicationId)).map(receivedInvitationView),
    };
  }

  @Post(':invitationId/accept')
  @Route({
    summary: 'Accept one, without its link',
    access: allow.self,
    returns: data(WorkspaceView),
    errors: [invitationSpent, limitReached],
  })
  async accept(
    @CurrentCaller() caller: UserCaller,
    @CurrentAppContext() { ids, organization }: AppContext,
    @Param('invitationId') id: string,
  ): Promise<Data<WorkspaceView>> {
    const user = await this.users.get(ids.organizationId, caller.id);
    const workspaceId = await this.received.accept(caller, user, id, ids.applicationId);
    if (!workspaceId) throw invitationSpent();
    return { data: workspaceView(await this.workspaces.get(organization, workspaceId)) };
  }

  @Delete(':invitationId')
  @Route({ summary: 'Decline one', access: allow.self, errors: [invitationSpent] })
  async decline(
    @CurrentCaller() caller: UserCaller,
    @CurrentAppContext() { ids }: AppContext,
    @Param('invitationId') id: string,
  ): Promise<void> {
    const user = await this.users.get(ids.organizationId, caller.id);
    if (!(await this.received.decline(caller, user, id, ids.applicationId)))
      throw invitationSpent();
  }
}
