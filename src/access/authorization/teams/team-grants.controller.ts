import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, orMember, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { alreadyExists, type Data, data } from '../../../platform/index.js';
import { AssignRoleInput, ROLE_TERMS, ScopeQuery } from '../assignments/assignment.dto.js';
import {
  alreadyAssigned,
  assignmentNotFound,
  lastAdmin,
  limitReached,
  memberNotFound,
  notAMember,
  roleNotFound,
  teamNotFound,
} from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import { TeamMembersService } from './team-members.service.js';
import type { TeamName } from './team-queries.js';
import { TeamRolesService } from './team-roles.service.js';
import { AddMemberInput, MemberView, memberView, TeamRoleView, teamRoleView } from './team.dto.js';

const READ = orMember(allow.permission('teams:read', { operator: 'app:read' }), 'read', 'team');
const ASSIGN = orMember(
  allow.permission('teams:manage', { operator: 'role:assign' }),
  'manage',
  'team',
);

const team = (id: string): TeamName => ({ kind: 'team', id });

/** A team's members and its roles. Writing either one assigns roles to people. */
@ApiTags('Teams')
@Controller(`${TENANT_API}/teams/:teamId`)
export class TeamGrantsController {
  constructor(
    private readonly members: TeamMembersService,
    private readonly roles: TeamRolesService,
  ) {}

  @Get('members')
  @Route({
    summary: "List a team's members",
    access: READ,
    returns: data([MemberView]),
    errors: [teamNotFound],
  })
  async listMembers(
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
  ): Promise<Data<MemberView[]>> {
    return { data: (await this.members.list(appContext, teamId)).map(memberView) };
  }

  @Post('members')
  @Route({
    summary: 'Add a member',
    access: ASSIGN,
    notNarrowedBy: { expires_at: ['body'] },
    status: 201,
    returns: data(MemberView),
    errors: [teamNotFound, userNotFound, notAMember, alreadyExists, limitReached],
  })
  async addMember(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
    @Body() { user_id }: AddMemberInput,
  ): Promise<Data<MemberView>> {
    return { data: memberView(await this.members.add(caller, appContext, teamId, user_id)) };
  }

  @Delete('members/:userId')
  @Route({
    summary: 'Remove a member',
    access: ASSIGN,
    errors: [teamNotFound, memberNotFound, lastAdmin],
  })
  removeMember(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
    @SubjectParam() subject: string,
  ): Promise<void> {
    return this.members.remove(caller, appContext, team(teamId), subject);
  }

  @Get('roles')
  @Route({
    summary: "List a team's roles",
    access: READ,
    returns: data([TeamRoleView]),
    errors: [teamNotFound],
  })
  async listRoles(
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
  ): Promise<Data<TeamRoleView[]>> {
    return { data: (await this.roles.list(appContext, team(teamId))).map(teamRoleView) };
  }

  @Post('roles')
  @Route({
    summary: 'Assign a role to a team',
    access: ASSIGN,
    narrowedBy: ROLE_TERMS,
    status: 201,
    returns: data(TeamRoleView),
    errors: [teamNotFound, roleNotFound, alreadyAssigned, limitReached],
  })
  async assignRole(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
    @Body() input: AssignRoleInput,
  ): Promise<Data<TeamRoleView>> {
    return { data: teamRoleView(await this.roles.assign(caller, appContext, team(teamId), input)) };
  }

  @Delete('roles/:roleId')
  @Route({
    summary: 'Take a role from a team: the global one, or that of one scope',
    access: ASSIGN,
    errors: [teamNotFound, assignmentNotFound, lastAdmin],
  })
  removeRole(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') teamId: string,
    @Param('roleId') roleId: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<void> {
    return this.roles.remove(caller, appContext, team(teamId), roleId, scope ?? null);
  }
}
