import type { User } from '../../../identity/users/index.js';
import {
  Id,
  Integer,
  type NarrowingFields,
  Nested,
  NestedList,
  PageQuery,
  Text,
  Time,
} from '../../../platform/index.js';
import { Scope, SubjectId } from '../fields.js';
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

/** For the routes that give a role. */
export const ROLE_TERMS: NarrowingFields = { scope: ['body'], expires_at: ['body'] };

class BulkAssignmentInput extends AssignRoleInput {
  @SubjectId() user_id!: string;
}

export class BulkAssignInput {
  @NestedList(BulkAssignmentInput, { min: 1, max: 1000 }) assignments!: BulkAssignmentInput[];
}

export class AssignmentFilter {
  @Scope({ nullable: false }) scope?: string;
  @SubjectId({ optional: true }) user_id?: string;
  @Id({ optional: true }) role_id?: string;
}

export class AssignmentListQuery extends PageQuery {
  @Scope() scope?: string;
  @SubjectId({ optional: true }) user_id?: string;
  @Id({ optional: true }) role_id?: string;
}

export interface AssignedRole {
  assignment: Assignment;
  role: Role;
}

export interface ListedAssignment extends AssignedRole {
  user?: User;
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

class HolderAccountView {
  @Text() email!: string;
  @Text({ nullable: true }) name!: string | null;
}

export class ListedAssignmentView extends AssignmentView {
  @Nested(HolderAccountView, { nullable: true }) user!: HolderAccountView | null;
}

export class BulkAssignedView {
  @Integer() assigned!: number;
  @Integer({ description: 'Held in that scope before. They keep their expiry.' })
  already_assigned!: number;
}

export class DeletedCountView {
  @Integer() deleted!: number;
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

export function listedAssignmentView({
  user,
  ...assigned
}: ListedAssignment): ListedAssignmentView {
  return {
    ...assignmentView(assigned),
    user: user ? { email: user.email, name: user.displayName } : null,
  };
}
