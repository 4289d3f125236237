import { Id, NestedList, Text, Time } from '../../platform/index.js';
import { Scope } from '../fields.js';
import type { Role } from '../roles/role.entity.js';
import type { Assignment } from './assignment.entity.js';

export class ScopeQuery {
  @Scope() scope?: string;
}

export class AssignRoleInput {
  @Id() role_id!: string;
  @Scope({ example: 'workspace:42', description: 'Null or absent: the role holds everywhere.' })
  scope?: string | null;
  @Time({ optional: true, nullable: true, future: true, example: null }) expires_at?: Date | null;
}

export interface AssignedRole {
  assignment: Assignment;
  role: Role;
}

export class AssignmentView {
  @Id() id!: string;
  @Id() application_id!: string;
  @Text() user_id!: string;
  @Id() role_id!: string;
  @Text() role_name!: string;
  @Text() role_display_name!: string;
  @Text() name!: string;
  @Text() display_name!: string;
  @Text({ nullable: true }) scope!: string | null;
  @Time({ nullable: true }) expires_at!: Date | null;
  @Time() granted_at!: Date;
  @Time() assigned_at!: Date;
  @Time() created_at!: Date;
}

export class UserRolesView {
  @NestedList(AssignmentView) data!: AssignmentView[];
  @Text() user_id!: string;
  @Text({ nullable: true }) scope!: string | null;
}

export function assignmentView({ assignment, role }: AssignedRole): AssignmentView {
  return {
    id: assignment.id,
    application_id: assignment.applicationId,
    user_id: assignment.subject,
    role_id: role.id,
    role_name: role.name,
    role_display_name: role.displayName,
    name: role.name,
    display_name: role.displayName,
    scope: assignment.scope,
    expires_at: assignment.expiresAt,
    granted_at: assignment.createdAt,
    assigned_at: assignment.createdAt,
    created_at: assignment.createdAt,
  };
}
