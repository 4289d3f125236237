import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  Route,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { userNotFound } from '../../users/index.js';
import { AssignRoleInput, ScopeQuery } from '../assignments/assignment.dto.js';
import {
  alreadyAssigned,
  assignmentNotFound,
  limitReached,
  memberNotFound,
  roleNotFound,
  teamNotFound,
} from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import { TeamMembers } from './team-members.js';
import { TeamRoles } from './team-roles.js';
import { AddMemberInput, MemberView, memberView, TeamRoleView, teamRoleView } from './team.dto.js';

const READ = allow.permission('teams:read', { operator: 'app:read' });
const ASSIGN = allow.permission('teams:manage', { operator: 'role:assign' });

/** A team's members and its roles. Writing either one assigns roles to people. */
@ApiTags('Teams')
@Controller(`${TENANT_API}/teams/:teamId`)
export class TeamGrantsController {
  constructor(
    private readonly members: TeamMembers,
    private readonly roles: TeamRoles,
  ) {}

  @Get('members')
  @Route({
    summary: "List a team's members",
    access: READ,
    returns: data([MemberView]),
    errors: [teamNotFound],
  })
  async listMembers(
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
  ): Promise<Data<MemberView[]>> {
    return { data: (await this.members.list(tenant, teamId)).map(memberView) };
  }

  @Post('members')
  @Route({
    summary: 'Add a member',
    access: ASSIGN,
    status: 201,
    returns: data(MemberView),
    errors: [teamNotFound, userNotFound, alreadyExists, limitReached],
  })
  async addMember(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
    @Body() { user_id }: AddMemberInput,
  ): Promise<Data<MemberView>> {
    return { data: memberView(await this.members.add(caller, tenant, teamId, user_id)) };
  }

  @Delete('members/:userId')
  @Route({ summary: 'Remove a member', access: ASSIGN, errors: [teamNotFound, memberNotFound] })
  removeMember(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
    @SubjectParam() subject: string,
  ): Promise<void> {
    return this.members.remove(caller, tenant, teamId, subject);
  }

  @Get('roles')
  @Route({
    summary: "List a team's roles",
    access: READ,
    returns: data([TeamRoleView]),
    errors: [teamNotFound],
  })
  async listRoles(
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
  ): Promise<Data<TeamRoleView[]>> {
    return { data: (await this.roles.list(tenant, teamId)).map(teamRoleView) };
  }

  @Post('roles')
  @Route({
    summary: 'Assign a role to a team',
    access: ASSIGN,
    status: 201,
    returns: data(TeamRoleView),
    errors: [teamNotFound, roleNotFound, alreadyAssigned, limitReached],
  })
  async assignRole(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
    @Body() input: AssignRoleInput,
  ): Promise<Data<TeamRoleView>> {
    return { data: teamRoleView(await this.roles.assign(caller, tenant, teamId, input)) };
  }

  @Delete('roles/:roleId')
  @Route({
    summary: 'Take a role from a team: the global one, or that of one scope',
    access: ASSIGN,
    errors: [teamNotFound, assignmentNotFound],
  })
  removeRole(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') teamId: string,
    @Param('roleId') roleId: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<void> {
    return this.roles.remove(caller, tenant, teamId, roleId, scope ?? null);
  }
}
