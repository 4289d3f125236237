import { Body, Controller, Delete, Get, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CurrentCaller, orMember, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { data, type Data, type Paged, pageOf, PublicUrl, toPage } from '../../../platform/index.js';
import {
  lastAdmin,
  limitReached,
  memberNotFound,
  notAMember,
  roleNotFound,
  workspaceNotFound,
} from '../authorization.errors.js';
import { MemberRolesService } from './member-roles.service.js';
import { MembersService } from './members.service.js';
import { WORKSPACES } from './workspace-access.js';
import {
  AccountParam,
  AddedMemberView,
  SearchQuery,
  SetMemberInput,
  UsableRoleView,
  UserWorkspaceView,
  WorkspaceMemberView,
  WorkspaceParam,
} from './workspace.dto.js';

const { READ, MANAGE } = WORKSPACES;

@ApiTags('Workspaces')
@Controller(TENANT_API)
export class MembersController {
  constructor(
    private readonly members: MembersService,
    private readonly roles: MemberRolesService,
  ) {}

  @Get('workspaces/:workspaceId/members')
  @Route({
    summary: "List a workspace's members, newest first",
    access: orMember(READ, 'read', 'path'),
    returns: pageOf(WorkspaceMemberView),
    errors: [workspaceNotFound],
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @WorkspaceParam() reference: string,
    @Query() query: SearchQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<WorkspaceMemberView>> {
    return toPage(await this.members.list(appContext, reference, query), url, (member) => member);
  }

  @Put('workspaces/:workspaceId/members/:userId')
  @Route({
    summary: 'Add a member, or set their roles',
    access: orMember(MANAGE, 'manage', 'path'),
    narrowedBy: { roles: ['body'] },
    notNarrowedBy: { expires_at: ['body'] },
    returns: data(AddedMemberView),
    errors: [workspaceNotFound, userNotFound, roleNotFound, notAMember, lastAdmin, limitReached],
  })
  async set(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @WorkspaceParam() reference: string,
    @AccountParam() userId: string,
    @Body() input: SetMemberInput,
  ): Promise<Data<AddedMemberView>> {
    return { data: await this.members.set(caller, appContext, reference, userId, input) };
  }

  @Delete('workspaces/:workspaceId/members/:userId')
  @Route({
    summary: 'Remove a member with all that they hold there, or leave',
    access: orMember(MANAGE, 'manage', 'path', { orSelf: true }),
    errors: [workspaceNotFound, memberNotFound, lastAdmin],
  })
  remove(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @WorkspaceParam() reference: string,
    @AccountParam() userId: string,
  ): Promise<void> {
    return this.members.remove(caller, appContext, reference, userId);
  }

  @Get('workspaces/:workspaceId/roles')
  @Route({
    summary:
      "List the roles that the caller can give there: the application's and the workspace's own",
    access: orMember(READ, 'read', 'path'),
    returns: data([UsableRoleView]),
    errors: [workspaceNotFound],
  })
  async listRoles(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @WorkspaceParam() reference: string,
  ): Promise<Data<UsableRoleView[]>> {
    return { data: await this.roles.usableIn(caller, appContext, reference) };
  }

  @Get('users/:userId/workspaces')
  @Route({
    summary: "List a user's workspaces by name",
    access: { ...READ, self: true },
    returns: data([UserWorkspaceView]),
    errors: [userNotFound],
  })
  async listOfUser(
    @CurrentAppContext() appContext: AppContext,
    @AccountParam() userId: string,
  ): Promise<Data<UserWorkspaceView[]>> {
    return { data: await this.members.workspacesWithRoles(appContext, userId) };
  }
}
