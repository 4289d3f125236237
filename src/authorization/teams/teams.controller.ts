import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  Route,
  toPage,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { teamNotFound } from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import {
  CreateTeamInput,
  TeamDetailsView,
  teamDetailsView,
  TeamListQuery,
  TeamView,
  teamView,
  UpdateTeamInput,
  UserTeamView,
  userTeamView,
} from './team.dto.js';
import { Teams } from './teams.js';

const READ = allow.permission('teams:read', { operator: 'app:read' });
const MANAGE = allow.permission('teams:manage', { operator: 'app:update' });

@ApiTags('Teams')
@Controller(TENANT_API)
export class TeamsController {
  constructor(private readonly teams: Teams) {}

  @Get('teams')
  @Route({ summary: 'List teams by name', access: READ, returns: pageOf(TeamView) })
  async list(
    @CurrentTenant() tenant: Tenant,
    @Query() query: TeamListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<TeamView>> {
    return toPage(await this.teams.list(tenant, query), url, teamView);
  }

  @Post('teams')
  @Route({
    summary: 'Create a team',
    access: MANAGE,
    status: 201,
    returns: data(TeamView),
    errors: [alreadyExists],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreateTeamInput,
  ): Promise<Data<TeamView>> {
    return { data: teamView(await this.teams.create(caller, tenant, input)) };
  }

  @Get('teams/:teamId')
  @Route({
    summary: 'Read a team with its members and roles',
    access: READ,
    returns: data(TeamDetailsView),
    errors: [teamNotFound],
  })
  async read(
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') id: string,
  ): Promise<Data<TeamDetailsView>> {
    return { data: teamDetailsView(await this.teams.get(tenant, id)) };
  }

  @Put('teams/:teamId')
  @Route({
    summary: 'Update a team',
    access: MANAGE,
    returns: data(TeamView),
    errors: [teamNotFound, alreadyExists],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') id: string,
    @Body() input: UpdateTeamInput,
  ): Promise<Data<TeamView>> {
    return { data: teamView(await this.teams.update(caller, tenant, id, input)) };
  }

  @Delete('teams/:teamId')
  @Route({
    summary: 'Delete a team, which takes its roles from its members',
    access: MANAGE,
    errors: [teamNotFound],
  })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('teamId') id: string,
  ): Promise<void> {
    return this.teams.delete(caller, tenant, id);
  }

  @Get('users/:userId/teams')
  @Route({
    summary: "List a user's teams",
    access: { ...READ, self: true },
    returns: data([UserTeamView]),
  })
  async listOfUser(
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
  ): Promise<Data<UserTeamView[]>> {
    return { data: (await this.teams.listOf(tenant, subject)).map(userTeamView) };
  }
}
