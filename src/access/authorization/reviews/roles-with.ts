import type { Sql } from '../../../platform/index.js';

export interface RolePermissions {
  id: string;
  name: string;
  permissions: ReadonlySet<string>;
}

/**
 * The roles that have any of these permissions, each with those of them that it has.
 * @param workspaceId whose own roles count beside the application's; absent, every workspace's do
 */
export async function rolesWith(
  sql: Sql,
  applicationId: string,
  names: string[],
  workspaceId?: string | null,
): Promise<RolePermissions[]> {
  const rows = await sql.rows<{ id: string; name: string; names: string[] }>(
    `SELECT r.id, r.name, array_agg(p.name) AS names
     FROM permissions p JOIN role_permissions rp ON rp.permission_id = p.id
       JOIN roles r ON r.id = rp.role_id
     WHERE p.application_id = $1 AND p.name = ANY ($2)
       AND ($3 OR rp.role_id = ANY (ARRAY(
         SELECT id FROM roles WHERE application_id = $1 AND workspace_id IS NULL
         UNION ALL SELECT id FROM roles WHERE workspace_id = $4)))
     GROUP BY r.id ORDER BY r.name`,
    [applicationId, names, workspaceId === undefined, workspaceId],
  );
  return rows.map(({ id, name, names }) => ({ id, name, permissions: new Set(names) }));
}
