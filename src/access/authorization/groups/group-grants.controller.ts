import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { data, type Data, type Paged, pageOf, PublicUrl, toPage } from '../../../platform/index.js';
import { AssignRoleInput, ROLE_TERMS, ScopeQuery } from '../assignments/assignment.dto.js';
import {
  alreadyAssigned,
  assignmentNotFound,
  groupNotFound,
  lastAdmin,
  limitReached,
  memberNotFound,
  notAMember,
  roleNotFound,
} from '../authorization.errors.js';
import { TeamMembersService } from '../teams/team-members.service.js';
import { TeamRolesService } from '../teams/team-roles.service.js';
import { TeamRoleView, teamRoleView } from '../teams/team.dto.js';
import { GROUPS } from '../workspaces/workspace-access.js';
import {
  AccountParam,
  AddedPersonView,
  PersonView,
  SearchQuery,
} from '../workspaces/workspace.dto.js';
import { groupNamed } from './group.dto.js';
import { GroupsService } from './groups.service.js';

const { READ, MANAGE } = GROUPS;

/** A group's members, and its roles in this application. */
@ApiTags('Groups')
@Controller(`${TENANT_API}/groups/:groupId`)
export class GroupGrantsController {
  constructor(
    private readonly groups: GroupsService,
    private readonly members: TeamMembersService,
    private readonly roles: TeamRolesService,
  ) {}

  @Get('members')
  @Route({
    summary: "List a group's members, newest first",
    access: READ,
    returns: pageOf(PersonView),
    errors: [groupNotFound],
  })
  async listMembers(
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
    @Query() query: SearchQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<PersonView>> {
    return toPage(await this.groups.listMembers(appContext, id, query), url, (member) => member);
  }

  @Put('members/:userId')
  @Route({
    summary: 'Add a member',
    access: MANAGE,
    notNarrowedBy: { expires_at: ['body'] },
    returns: data(AddedPersonView),
    errors: [groupNotFound, userNotFound, notAMember, limitReached],
  })
  async addMember(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
    @AccountParam() userId: string,
  ): Promise<Data<AddedPersonView>> {
    return { data: await this.groups.addMember(caller, appContext, id, userId) };
  }

  @Delete('members/:userId')
  @Route({
    summary: 'Remove a member',
    access: MANAGE,
    errors: [groupNotFound, memberNotFound, lastAdmin],
  })
  removeMember(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
    @AccountParam() userId: string,
  ): Promise<void> {
    return this.members.remove(caller, appContext, groupNamed(id), userId);
  }

  @Get('roles')
  @Route({
    summary: "List a group's roles in this application",
    access: READ,
    returns: data([TeamRoleView]),
    errors: [groupNotFound],
  })
  async listRoles(
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
  ): Promise<Data<TeamRoleView[]>> {
    return { data: (await this.roles.list(appContext, groupNamed(id))).map(teamRoleView) };
  }

  @Post('roles')
  @Route({
    summary: 'Assign a role to a group',
    access: MANAGE,
    narrowedBy: ROLE_TERMS,
    status: 201,
    returns: data(TeamRoleView),
    errors: [groupNotFound, roleNotFound, alreadyAssigned, limitReached],
  })
  async assignRole(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
    @Body() input: AssignRoleInput,
  ): Promise<Data<TeamRoleView>> {
    return {
      data: teamRoleView(await this.roles.assign(caller, appContext, groupNamed(id), input)),
    };
  }

  @Delete('roles/:roleId')
  @Route({
    summary: 'Take a role from a group: the global one, or that of one scope',
    access: MANAGE,
    errors: [groupNotFound, assignmentNotFound, lastAdmin],
  })
  removeRole(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('groupId') id: string,
    @Param('roleId') roleId: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<void> {
    return this.roles.remove(caller, appContext, groupNamed(id), roleId, scope ?? null);
  }
}
