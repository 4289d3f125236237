import { Any, In, IsNull } from 'typeorm';
import type { AppContext } from '../../../core/tenancy/index.js';
import { invalidField, isUuid, type Sql, type Transaction } from '../../../platform/index.js';
import { UNEXPIRED } from '../assignments/assignment.entity.js';
import { permissionNotFound, roleNotFound } from '../authorization.errors.js';
import { HOLDINGS } from '../holdings.js';
import { SUPER_ADMIN, SUPER_ADMIN_ALIAS } from '../operators/operator-roles.js';
import type { RoleDetails } from './role.dto.js';
import { Permission, Role, RolePermission, roleTag } from './role.entity.js';

/** @param lock `pessimistic_read` to assign the role, `pessimistic_write` to change it */
export async function getRole(
  sql: Sql,
  applicationId: string,
  id: string,
  lock?: 'pessimistic_read' | 'pessimistic_write',
): Promise<Role> {
  const role =
    isUuid(id) &&
    (await sql.manager.findOne(Role, {
      where: { id, applicationId },
      lock: lock && { mode: lock },
    }));
  if (!role) throw roleNotFound();
  return role;
}

export function findRoleNamed(
  sql: Sql,
  { application }: AppContext,
  name: string,
): Promise<Role | null> {
  const isAlias = application.isBuiltIn && name === SUPER_ADMIN_ALIAS;
  return sql.manager.findOneBy(Role, {
    applicationId: application.id,
    workspaceId: IsNull(),
    name: isAlias ? SUPER_ADMIN : name,
  });
}

export async function getPermission(
  sql: Sql,
  applicationId: string,
  id: string,
  lock?: 'for_key_share' | 'for_no_key_update' | 'pessimistic_write',
): Promise<Permission> {
  const permission =
    isUuid(id) &&
    (await sql.manager.findOne(Permission, {
      where: { id, applicationId },
      lock: lock && { mode: lock },
    }));
  if (!permission) throw permissionNotFound();
  return permission;
}

/** Pairs each row with the role that it names. */
export async function withRoles<T extends { roleId: string }, R>(
  sql: Sql,
  rows: T[],
  pair: (row: T, role: Role) => R,
): Promise<R[]> {
  const roles = await sql.manager.findBy(Role, {
    id: Any([...new Set(rows.map(({ roleId }) => roleId))]),
  });
  const byId = new Map(roles.map((role) => [role.id, role]));
  return rows.flatMap((row) => {
    const role = byId.get(row.roleId);
    return role ? [pair(row, role)] : [];
  });
}

export async function permissionNamesOf(sql: Sql, ...roles: Pick<Role, 'id'>[]): Promise<string[]> {
  const rows = await sql.rows<{ name: string }>(
    `SELECT DISTINCT name FROM permissions JOIN role_permissions ON permission_id = id
     WHERE role_id = ANY ($1)`,
    [roles.map(({ id }) => id)],
  );
  return rows.map(({ name }) => name);
}

/** A permission is created when it is first named. */
export async function createPermissions(
  tx: Transaction,
  applicationId: string,
  names: string[],
): Promise<void> {
  // In one order, so that two roles that name the same new permissions do not deadlock.
  await tx.execute(
    `INSERT INTO permissions (application_id, name)
     SELECT $1, name FROM unnest($2::text[]) name ORDER BY name ON CONFLICT DO NOTHING`,
    [applicationId, names],
  );
}

/** A customer's role picks from the application's permissions, and adds none to them. */
async function assertPermissionsExist(
  tx: Transaction,
  applicationId: string,
  names: string[],
): Promise<void> {
  const known = await tx.manager.findBy(Permission, { applicationId, name: Any(names) });
  const unknown = names.filter((name) => !known.some((permission) => permission.name === name));
  if (unknown.length > 0)
    throw invalidField(
      'permissions',
      `must exist in the application, and these do not: ${unknown.join(', ')}`,
    );
}

export async function setPermissions(tx: Transaction, role: Role, names: string[]): Promise<void> {
  await (role.workspaceId ? assertPermissionsExist : createPermissions)(
    tx,
    role.applicationId,
    names,
  );
  await tx.manager.delete(RolePermission, { roleId: role.id });
  await tx.execute(
    `INSERT INTO role_permissions (role_id, permission_id)
     SELECT $1, id FROM permissions WHERE application_id = $2 AND name = ANY ($3) FOR KEY SHARE`,
    [role.id, role.applicationId, names],
  );
  tx.invalidate(roleTag(role.id));
}

/** Whether a user or a team has the role, even a team without members. */
export async function isInUse(sql: Sql, role: Role): Promise<boolean> {
  const use = await sql.row(
    `SELECT id FROM role_assignments WHERE role_id = $1 AND ${UNEXPIRED}
     UNION ALL SELECT id FROM team_roles WHERE role_id = $1 AND ${UNEXPIRED} LIMIT 1`,
    [role.id],
  );
  return use !== undefined;
}

export async function holdersOf(sql: Sql, role: Role): Promise<string[]> {
  const rows = await sql.rows<{ subject: string }>(
    `SELECT DISTINCT subject FROM ${HOLDINGS} WHERE role_id = $1 AND ${UNEXPIRED}`,
    [role.id],
  );
  return rows.map(({ subject }) => subject);
}

export async function detailsOf(sql: Sql, roles: Role[]): Promise<RoleDetails[]> {
  const ids = roles.map(({ id }) => id);
  const links = await sql.manager.findBy(RolePermission, { roleId: In(ids) });
  const permissions = await sql.manager
    .createQueryBuilder(Permission, 'permission')
    .where('permission.id = ANY (:ids)', { ids: links.map((link) => link.permissionId) })
    .orderBy('permission.name')
    .getMany();

  const linked = new Set(links.map((link) => link.roleId + link.permissionId));
  return roles.map((role) => ({
    role,
    permissions: permissions.filter(({ id }) => linked.has(role.id + id)),
  }));
}

export async function detailsOfOne(sql: Sql, role: Role): Promise<RoleDetails> {
  return (await detailsOf(sql, [role]))[0] as RoleDetails;
}
