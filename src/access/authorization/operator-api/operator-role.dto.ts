import slugify from '@sindresorhus/slugify';
import { Flag, Id, Input, invalidField, Name, Text, Time } from '../../../platform/index.js';
import { PermissionName, Scope } from '../fields.js';
import { MAX_PERMISSION_LENGTH, PERMISSION } from '../permission-names.js';
import type { NewPermission, PermissionLabels } from '../roles/permissions.service.js';
import type { Permission, Role } from '../roles/role.entity.js';
import type { NewRole, RoleChanges } from '../roles/roles.service.js';

// On this API, `slug` is the tenant API's `name`, and `name` is its `display_name`.

export const MAX_SLUG_LENGTH = 100;

@Input({ strict: true })
export class Described {
  @Text({ optional: true, nullable: true, max: 1000 }) description?: string | null;
}

class RoleOptions extends Described {
  @Flag({
    optional: true,
    example: false,
    description: 'Operators of an organization where the application is offered may assign it.',
  })
  assignable_by_organizations?: boolean;
}

export class OperatorCreateRoleInput extends RoleOptions {
  @Name({ example: 'Sales Manager' }) name!: string;
  @Name({ optional: true, max: MAX_SLUG_LENGTH, example: 'sales-manager' }) slug?: string;
}

export class OperatorUpdateRoleInput extends RoleOptions {
  @Name({ optional: true }) name?: string;
}

class PermissionOptions extends Described {
  @Id({ optional: true, nullable: true, example: null, description: 'The module that it is in.' })
  moduleId?: string | null;
}

export class CreatePermissionInput extends PermissionOptions {
  @Name({ example: 'Edit posts' }) name!: string;
  @PermissionName({ optional: true }) slug?: string;
}

export class UpdatePermissionInput extends PermissionOptions {
  @Name({ optional: true }) name?: string;
}

export class ForceQuery {
  @Flag({ optional: true, description: 'Delete it even though it is in use.' }) force?: boolean;
}

@Input({ strict: true })
export class GrantPermissionInput {
  @Id() permissionId!: string;
}

@Input({ strict: true })
export class OperatorAssignRoleInput {
  @Id() roleId!: string;
  @Scope({ example: null }) scope?: string | null;
  @Time({ optional: true, nullable: true, future: true, example: null }) expires_at?: Date | null;
  @Flag({ optional: true, description: 'If the role is held already, give it this `expires_at`.' })
  update_expiry?: boolean;
}

export class AssignableRolesQuery {
  @Flag({ optional: true, description: 'Add those that the caller’s own rights let them assign.' })
  all?: boolean;
}

export class NamedView {
  @Id() id!: string;
  @Id() application_id!: string;
  @Text() name!: string;
  @Text() slug!: string;
  @Text({ nullable: true }) description!: string | null;
  @Time() created_at!: Date;
}

export class OperatorPermissionView extends NamedView {
  @Id({ nullable: true }) module_id!: string | null;
}

export class OperatorRoleView extends NamedView {
  @Flag() is_system!: boolean;
  @Flag() assignable_by_organizations!: boolean;
  @Time() updated_at!: Date;
}

export class HeldRoleView extends OperatorRoleView {
  @Text({ nullable: true }) scope!: string | null;
  @Time({ nullable: true }) expires_at!: Date | null;
  @Id({ nullable: true, description: 'Set if it comes through a team.' }) team_id!: string | null;
  @Id({ nullable: true }) group_id!: string | null;
}

export interface AccountRole {
  role: Role;
  scope: string | null;
  expiresAt: Date | null;
  teamId: string | null;
  groupId: string | null;
}

function namedView(row: Permission | Role): NamedView {
  return {
    id: row.id,
    application_id: row.applicationId,
    name: row.displayName ?? row.name,
    slug: row.name,
    description: row.description,
    created_at: row.createdAt,
  };
}

export function operatorPermissionView(permission: Permission): OperatorPermissionView {
  return { ...namedView(permission), module_id: permission.moduleId };
}

export function operatorRoleView(role: Role): OperatorRoleView {
  return {
    ...namedView(role),
    is_system: role.isSystem,
    assignable_by_organizations: role.assignableByOrganizations,
    updated_at: role.updatedAt,
  };
}

export function heldRoleView({
  role,
  scope,
  expiresAt,
  teamId,
  groupId,
}: AccountRole): HeldRoleView {
  return {
    ...operatorRoleView(role),
    scope,
    expires_at: expiresAt,
    team_id: teamId,
    group_id: groupId,
  };
}

export function roleChangesFrom(input: OperatorUpdateRoleInput): RoleChanges {
  const { name, description, assignable_by_organizations } = input;
  return { display_name: name, description, assignable_by_organizations };
}

export function newRoleFrom(input: OperatorCreateRoleInput): NewRole {
  const name = slugSentOrDerived(input);
  return { ...roleChangesFrom(input), name, display_name: input.name, permissions: [] };
}

export function permissionLabelsFrom(input: UpdatePermissionInput): PermissionLabels {
  return { displayName: input.name, description: input.description, moduleId: input.moduleId };
}

export function newPermissionFrom(input: CreatePermissionInput): NewPermission {
  const halves = input.name.split(':').map((half) => (half.trim() === '*' ? '*' : slugOf(half)));
  const name = input.slug ?? halves.join(':');
  if (!PERMISSION.test(name) || name.length > MAX_PERMISSION_LENGTH)
    throw invalidField('slug', 'cannot be derived from this name; send one such as posts:write');
  return { ...permissionLabelsFrom(input), name };
}

export function slugSentOrDerived(input: { name: string; slug?: string }): string {
  const slug = input.slug ?? slugOf(input.name).slice(0, MAX_SLUG_LENGTH);
  if (!slug) throw invalidField('slug', 'cannot be derived from this name; send one');
  return slug;
}

function slugOf(text: string): string {
  return slugify(text, { decamelize: false, preserveCharacters: ['_'] });
}
