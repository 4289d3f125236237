import { Injectable } from '@nestjs/common';
import { ILike, In } from 'typeorm';
import { changedFields, EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import type { AppContext } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  containing,
  Database,
  onDuplicate,
  pageWindow,
  ReportsService,
  type Slice,
} from '../../../platform/index.js';
import { AssignmentHooks } from '../assignments/assignment-hooks.js';
import { getTeam, lockTeam, lossOf, membersOf, rolesOf, teamEvent } from './team-queries.js';
import type {
  CountedTeam,
  CreateTeamInput,
  TeamListQuery,
  TeamWithRoles,
  UpdateTeamInput,
} from './team.dto.js';
import { Team, TeamMember, teamTag } from './team.entity.js';

const onNameTaken = onDuplicate(() => alreadyExists({ message: 'A team has this name already.' }));

@Injectable()
export class TeamsService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly hooks: AssignmentHooks,
    private readonly events: EventsService,
  ) {}

  list({ application }: AppContext, query: TeamListQuery): Promise<Slice<CountedTeam>> {
    return this.reports.run(application.organizationId, async (sql) => {
      const window = pageWindow(query);
      const [teams, total] = await sql.manager.findAndCount(Team, {
        where: { applicationId: application.id, name: ILike(containing(query.search ?? '')) },
        order: { name: 'ASC' },
        ...window,
      });
      const counts = await sql.rows<{ id: string; members: number }>(
        `SELECT team_id AS id, count(*)::int AS members FROM team_members
       WHERE team_id = ANY ($1) GROUP BY team_id`,
        [teams.map(({ id }) => id)],
      );
      const items = teams.map((team) => ({
        team,
        memberCount: counts.find(({ id }) => id === team.id)?.members ?? 0,
      }));
      return { items, total, window };
    });
  }

  /** The teams that the subject is a member of, newest first. */
  async listOf({ application }: AppContext, subject: string): Promise<TeamWithRoles[]> {
    const { manager } = this.database;
    const memberships = await manager.findBy(TeamMember, {
      applicationId: application.id,
      subject,
    });
    const teams = await manager.find(Team, {
      where: { id: In(memberships.map(({ teamId }) => teamId)) },
      order: { createdAt: 'DESC' },
    });
    const roles = await rolesOf(this.database, teams);
    return teams.map((team) => ({
      team,
      roles: roles.filter(({ teamRole }) => teamRole.teamId === team.id),
    }));
  }

  async get(
    appContext: AppContext,
    id: string,
  ): Promise<TeamWithRoles & { members: TeamMember[] }> {
    const team = await getTeam(this.database, appContext, id);
    return {
      team,
      members: await membersOf(this.database, team),
      roles: await rolesOf(this.database, [team]),
    };
  }

  create(actor: Actor, appContext: AppContext, input: CreateTeamInput): Promise<CountedTeam> {
    return this.database.transaction(async (tx) => {
      const team = await tx
        .insert(Team, { ...input, applicationId: appContext.application.id })
        .catch(onNameTaken);
      await this.events.record(tx, actor, teamEvent('team.created', appContext, team));
      return { team, memberCount: 0 };
    });
  }

  update(
    actor: Actor,
    appContext: AppContext,
    id: string,
    input: UpdateTeamInput,
  ): Promise<CountedTeam> {
    return this.database.transaction(async (tx) => {
      const current = await lockTeam(tx, appContext, id);
      const team = await tx.update(Team, current, input).catch(onNameTaken);
      const changed = changedFields(current, team);
      await this.events.record(tx, actor, teamEvent('team.updated', appContext, team, { changed }));
      return { team, memberCount: await tx.manager.countBy(TeamMember, { teamId: team.id }) };
    });
  }

  delete(actor: Actor, appContext: AppContext, id: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const team = await lockTeam(tx, appContext, id);
      const loss = await lossOf(tx, team);
      await tx.manager.delete(Team, { id: team.id });
      tx.invalidate(teamTag(team.id));
      await this.events.record(tx, actor, teamEvent('team.deleted', appContext, team));
      await this.hooks.lost(tx, actor, loss);
    });
  }
}
