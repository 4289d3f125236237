import type { Database, Sql } from '../../../platform/index.js';

/** Runs queries that go over all of an application's users, and that must agree with each other. */
export function inSnapshot<T>(database: Database, read: (sql: Sql) => Promise<T>): Promise<T> {
  return database.transaction(async (tx) => {
    await tx.execute('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    // By default 100,000 ids spill to disk, and compiling the plan or splitting it between
    // processes costs more than it saves.
    await tx.execute(`SELECT set_config('work_mem', '32MB', true), set_config('jit', 'off', true),
      set_config('max_parallel_workers_per_gather', '0', true)`);
    return read(tx);
  });
}

export interface RolePermissions {
  id: string;
  name: string;
  permissions: ReadonlySet<string>;
}

/** The roles that have any of these permissions, each with those of them that it has. */
export async function rolesWith(
  sql: Sql,
  applicationId: string,
  names: string[],
): Promise<RolePermissions[]> {
  const rows = await sql.rows<{ id: string; name: string; names: string[] }>(
    `SELECT r.id, r.name, array_agg(p.name) AS names
     FROM permissions p JOIN role_permissions rp ON rp.permission_id = p.id
       JOIN roles r ON r.id = rp.role_id
     WHERE p.application_id = $1 AND p.name = ANY ($2) GROUP BY r.id ORDER BY r.name`,
    [applicationId, names],
  );
  return rows.map(({ id, name, names }) => ({ id, name, permissions: new Set(names) }));
}
