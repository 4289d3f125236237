import {
  Id,
  Integer,
  Json,
  Name,
  Nested,
  NestedList,
  Text,
  Time,
} from '../../../platform/index.js';
import { Scope, SubjectId, WorkspaceFilter, WorkspaceId } from '../fields.js';
import { RoleNameView } from '../roles/role.dto.js';
import type { Role } from '../roles/role.entity.js';
import { localName } from '../workspaces/qualified-names.js';
import { SearchQuery } from '../workspaces/workspace.dto.js';
import type { Team, TeamMember, TeamRole } from './team.entity.js';

class TeamOptions {
  @Text({ optional: true, nullable: true, max: 1000 }) description?: string | null;
  @Scope({ description: 'A label. It has no effect on checks.' }) scope?: string | null;
  @Json({ optional: true, nullable: true, maxKilobytes: 16 }) metadata?: object | null;
}

export class CreateTeamInput extends TeamOptions {
  @Name({ example: 'Newsroom' }) name!: string;
  @WorkspaceId("Makes it that workspace's own.") workspace_id?: string | null;
}

export class UpdateTeamInput extends TeamOptions {
  @Name({ optional: true }) name?: string;
}

export class TeamListQuery extends SearchQuery {
  @WorkspaceFilter() workspace_id?: string;
}

export class UserTeamsQuery {
  @WorkspaceFilter() workspace_id?: string;
}

export class AddMemberInput {
  @SubjectId() user_id!: string;
}

export interface CountedTeam {
  team: Team;
  memberCount: number;
}

export interface GrantedTeamRole {
  teamRole: TeamRole;
  role: Role;
}

export interface TeamWithRoles {
  team: Team;
  roles: GrantedTeamRole[];
}

export class MemberView {
  @Id() id!: string;
  @Text() user_id!: string;
  @Id({ nullable: true }) added_by!: string | null;
  @Time() created_at!: Date;
}

export class TeamRoleView {
  @Id() id!: string;
  @Nested(RoleNameView) role!: RoleNameView;
  @Text({ nullable: true }) scope!: string | null;
  @Time() granted_at!: Date;
  @Time({ nullable: true }) expires_at!: Date | null;
}

class TeamNameView {
  @Id() id!: string;
  @Id({ nullable: true }) workspace_id!: string | null;
  @Text() name!: string;
  @Text({ nullable: true }) description!: string | null;
  @Text({ nullable: true }) scope!: string | null;
}

export class TeamView extends TeamNameView {
  @Id() application_id!: string;
  @Json({ nullable: true }) metadata!: object | null;
  @Integer() member_count!: number;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export class TeamDetailsView extends TeamView {
  @NestedList(MemberView) members!: MemberView[];
  @NestedList(TeamRoleView) roles!: TeamRoleView[];
}

class UserTeamRoleView {
  @Id() role_id!: string;
  @Text() role_name!: string;
  @Text({ nullable: true }) scope!: string | null;
}

export class UserTeamView extends TeamNameView {
  @NestedList(UserTeamRoleView) roles!: UserTeamRoleView[];
}

function teamNameView(team: Team): TeamNameView {
  const { id, workspaceId, description, scope } = team;
  return { id, workspace_id: workspaceId, name: localName(team), description, scope };
}

export function teamView({ team, memberCount }: CountedTeam): TeamView {
  return {
    ...teamNameView(team),
    application_id: team.applicationId as string,
    metadata: team.metadata,
    member_count: memberCount,
    created_at: team.createdAt,
    updated_at: team.updatedAt,
  };
}

export function teamDetailsView({
  team,
  roles,
  members,
}: TeamWithRoles & { members: TeamMember[] }): TeamDetailsView {
  return {
    ...teamView({ team, memberCount: members.length }),
    members: members.map(memberView),
    roles: roles.map(teamRoleView),
  };
}

export function memberView({ id, subject, addedBy, createdAt }: TeamMember): MemberView {
  return { id, user_id: subject, added_by: addedBy, created_at: createdAt };
}

export function teamRoleView({ teamRole, role }: GrantedTeamRole): TeamRoleView {
  return {
    id: teamRole.id,
    role: { id: role.id, name: role.name, display_name: role.displayName },
    scope: teamRole.scope,
    granted_at: teamRole.createdAt,
    expires_at: teamRole.expiresAt,
  };
}

export function userTeamView({ team, roles }: TeamWithRoles): UserTeamView {
  return {
    ...teamNameView(team),
    roles: roles.map(({ teamRole, role }) => ({
      role_id: role.id,
      role_name: role.name,
      scope: teamRole.scope,
    })),
  };
}
