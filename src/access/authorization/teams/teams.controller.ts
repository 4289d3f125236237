import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, orMember, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  toPage,
} from '../../../platform/index.js';
import {
  lastAdmin,
  limitReached,
  teamNotFound,
  workspaceNotFound,
} from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import {
  CreateTeamInput,
  TeamDetailsView,
  teamDetailsView,
  TeamListQuery,
  TeamView,
  teamView,
  UpdateTeamInput,
  UserTeamsQuery,
  UserTeamView,
  userTeamView,
} from './team.dto.js';
import { TeamsService } from './teams.service.js';

const READ = allow.permission('teams:read', { operator: 'app:read' });
const MANAGE = allow.permission('teams:manage', { operator: 'app:update' });

@ApiTags('Teams')
@Controller(TENANT_API)
export class TeamsController {
  constructor(private readonly teams: TeamsService) {}

  @Get('teams')
  @Route({
    summary: 'List teams by name',
    access: orMember(READ, 'read', 'input'),
    returns: pageOf(TeamView),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: TeamListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<TeamView>> {
    return toPage(await this.teams.list(appContext, 'team', query), url, teamView);
  }

  @Post('teams')
  @Route({
    summary: 'Create a team',
    access: orMember(MANAGE, 'manage', 'input'),
    status: 201,
    returns: data(TeamView),
    errors: [alreadyExists, workspaceNotFound, limitReached],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: CreateTeamInput,
  ): Promise<Data<TeamView>> {
    return { data: teamView(await this.teams.create(caller, appContext, 'team', input)) };
  }

  @Get('teams/:teamId')
  @Route({
    summary: 'Read a team with its members and roles',
    access: orMember(READ, 'read', 'team'),
    returns: data(TeamDetailsView),
    errors: [teamNotFound],
  })
  async read(
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') id: string,
  ): Promise<Data<TeamDetailsView>> {
    return { data: teamDetailsView(await this.teams.get(appContext, id)) };
  }

  @Put('teams/:teamId')
  @Route({
    summary: 'Update a team',
    access: orMember(MANAGE, 'manage', 'team'),
    returns: data(TeamView),
    errors: [teamNotFound, alreadyExists],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') id: string,
    @Body() input: UpdateTeamInput,
  ): Promise<Data<TeamView>> {
    return {
      data: teamView(await this.teams.update(caller, appContext, { kind: 'team', id }, input)),
    };
  }

  @Delete('teams/:teamId')
  @Route({
    summary: 'Delete a team, which takes its roles from its members',
    access: orMember(MANAGE, 'manage', 'team'),
    errors: [teamNotFound, lastAdmin],
  })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('teamId') id: string,
  ): Promise<void> {
    return this.teams.delete(caller, appContext, { kind: 'team', id });
  }

  @Get('users/:userId/teams')
  @Route({
    summary: "List a user's teams",
    access: { ...READ, self: true },
    returns: data([UserTeamView]),
  })
  async listOfUser(
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Query() { workspace_id }: UserTeamsQuery,
  ): Promise<Data<UserTeamView[]>> {
    return { data: (await this.teams.listOf(appContext, subject, workspace_id)).map(userTeamView) };
  }
}
