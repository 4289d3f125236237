import slugify from '@sindresorhus/slugify';
import { Flag, Id, Input, invalidField, Name, Text, Time } from '../../../platform/index.js';
import { PermissionName, Scope } from '../fields.js';
import { MAX_PERMISSION_LENGTH, PERMISSION } from '../permission-names.js';
import type { NewPermission, PermissionLabels } from '../roles/permissions.service.js';
import type { Permission, Role } from '../roles/role.entity.js';
import type { NewRole, RoleChanges } from '../roles/roles.service.js';

// On this API, `slug` is the tenant API's `name`, and `name` is its `display_name`.

const MAX_ROLE_SLUG_LENGTH = 100;

@Input({ strict: true })
class Described {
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
  @Name({ optional: true, max: MAX_ROLE_SLUG_LENGTH, example: 'sales-manager' }) slug?: string;
}

export class OperatorUpdateRoleInput extends RoleOptions {
  @Name({ optional: true }) name?: string;
}

export class CreatePermissionInput extends Described {
  @Name({ example: 'Edit posts' }) name!: string;
  @PermissionName({ optional: true }) slug?: string;
}

export class UpdatePermissionInput extends Described {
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
}

export class OperatorPermissionView {
  @Id() id!: string;
  @Id() application_id!: string;
  @Text() name!: string;
  @Text() slug!: string;
  @Text({ nullable: true }) description!: string | null;
  @Time() created_at!: Date;
}

export class OperatorRoleView extends OperatorPermissionView {
  @Flag() is_system!: boolean;
  @Flag() assignable_by_organizations!: boolean;
  @Time() updated_at!: Date;
}

export class HeldRoleView extends OperatorRoleView {
  @Text({ nullable: true }) scope!: string | null;
  @Time({ nullable: true }) expires_at!: Date | null;
  @Id({ nullable: true, description: 'Set if it comes through a team.' }) team_id!: string | null;
}

export interface AccountRole {
  role: Role;
  scope: string | null;
  expiresAt: Date | null;
  teamId: string | null;
}

export function operatorPermissionView(row: Permission): OperatorPermissionView {
  return {
    id: row.id,
    application_id: row.applicationId,
    name: row.displayName ?? row.name,
    slug: row.name,
    description: row.description,
    created_at: row.createdAt,
  };
}

export function operatorRoleView(role: Role): OperatorRoleView {
  return {
    ...operatorPermissionView(role),
    is_system: role.isSystem,
    assignable_by_organizations: role.assignableByOrganizations,
    updated_at: role.updatedAt,
  };
}

export function heldRoleView({ role, scope, expiresAt, teamId }: AccountRole): HeldRoleView {
  return { ...operatorRoleView(role), scope, expires_at: expiresAt, team_id: teamId };
}

export function roleChangesFrom(input: OperatorUpdateRoleInput): RoleChanges {
  const { name, description, assignable_by_organizations } = input;
  return { display_name: name, description, assignable_by_organizations };
}

export function newRoleFrom(input: OperatorCreateRoleInput): NewRole {
  const name = input.slug ?? slugOf(input.name).slice(0, MAX_ROLE_SLUG_LENGTH);
  if (!name) throw invalidField('slug', 'cannot be derived from this name; send one');
  return { ...roleChangesFrom(input), name, display_name: input.name, permissions: [] };
}

export function permissionLabelsFrom(input: UpdatePermissionInput): PermissionLabels {
  return { displayName: input.name, description: input.description };
}

export function newPermissionFrom(input: CreatePermissionInput): NewPermission {
  const halves = input.name.split(':').map((half) => (half.trim() === '*' ? '*' : slugOf(half)));
  const name = input.slug ?? halves.join(':');
  if (!PERMISSION.test(name) || name.length > MAX_PERMISSION_LENGTH)
    throw invalidField('slug', 'cannot be derived from this name; send one such as posts:write');
  return { ...permissionLabelsFrom(input), name };
}

function slugOf(text: string): string {
  return slugify(text, { decamelize: false, preserveCharacters: ['_'] });
}
