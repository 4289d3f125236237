import {
  Flag,
  Id,
  Input,
  Integer,
  multipleErrors,
  Name,
  NestedList,
  PageQuery,
  Text,
  Time,
} from '../../../platform/index.js';
import { PermissionNames, WorkspaceFilter, WorkspaceId } from '../fields.js';
import { halvesOf } from '../permission-names.js';
import { localName } from '../workspaces/qualified-names.js';
import type { Permission, Role } from './role.entity.js';

@Input({ failsAs: multipleErrors })
export class CreateRoleInput {
  @Name({ max: 100, example: 'editor' }) name!: string;
  @Name({ example: 'Editor' }) display_name!: string;
  @PermissionNames() permissions!: string[];
  @Text({ optional: true, nullable: true, max: 1000 }) description?: string | null;
  @Flag({ optional: true, example: false }) is_system_role?: boolean;
  @WorkspaceId("Makes it that workspace's own.") workspace_id?: string | null;
}

export class UpdateRoleInput {
  @Name({ optional: true }) display_name?: string;
  @PermissionNames({ optional: true, min: 0, description: 'Replaces the whole set.' })
  permissions?: string[];
  @Text({ optional: true, nullable: true, max: 1000 }) description?: string | null;
}

export class RoleListQuery extends PageQuery {
  @Text({ optional: true, max: 255 }) search?: string;
  @Flag({ optional: true }) include_permissions?: boolean;
  @WorkspaceFilter() workspace_id?: string;
}

export interface RoleDetails {
  role: Role;
  permissions: Permission[];
}

export interface CountedRole extends RoleDetails {
  usersCount: number;
}

export class RoleNameView {
  @Id() id!: string;
  @Text() name!: string;
  @Text() display_name!: string;
}

class PermissionView {
  @Id() id!: string;
  @Text() name!: string;
  @Text() resource!: string;
  @Text() action!: string;
  @Text({ nullable: true }) description!: string | null;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export class RoleView {
  @Id() id!: string;
  @Id() application_id!: string;
  @Id({ nullable: true }) workspace_id!: string | null;
  @Text() name!: string;
  @Text() display_name!: string;
  @Text({ nullable: true }) description!: string | null;
  @Flag() is_system_role!: boolean;
  @Integer() permissions_count!: number;
  @Integer() users_count!: number;
  @NestedList(PermissionView, { optional: true, description: 'In a list, only when asked for.' })
  permissions?: PermissionView[];
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export function roleView(
  { role, permissions, usersCount }: CountedRole,
  withPermissions: boolean = true,
): RoleView {
  return {
    id: role.id,
    application_id: role.applicationId,
    workspace_id: role.workspaceId,
    name: localName(role),
    display_name: role.displayName,
    description: role.description,
    is_system_role: role.isSystem,
    permissions_count: permissions.length,
    users_count: usersCount,
    permissions: withPermissions ? permissions.map(permissionView) : undefined,
    created_at: role.createdAt,
    updated_at: role.updatedAt,
  };
}

function permissionView({
  id,
  name,
  description,
  createdAt,
  updatedAt,
}: Permission): PermissionView {
  const [resource, action] = halvesOf(name);
  return { id, name, resource, action, description, created_at: createdAt, updated_at: updatedAt };
}
