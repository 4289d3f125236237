import { Injectable } from '@nestjs/common';
import { AppContext } from '../../../core/tenancy/index.js';
import { pageWindow, ReportsService, type Slice, type Sql } from '../../../platform/index.js';
import { UNEXPIRED } from '../assignments/assignment.entity.js';
import type { GrantView } from '../checks/check.dto.js';
import { matchIn, rulesOn } from '../decision.js';
import { HOLDINGS, inactiveAccountsIn, notDormantIn } from '../holdings.js';
import { namesCovering } from '../permission-names.js';
import { Workspace } from '../workspaces/workspace.entity.js';
import type { HolderView, WhoCanQuery } from './review.dto.js';
import { type RolePermissions, rolesWith } from './roles-with.js';

type HeldRoleRow = Omit<GrantView, 'role_name' | 'permission'> & { subject: string };

// There is one scope, so its workspace, $3, is looked up first, and the members are read as one set.
const COUNTING = `${HOLDINGS}
  WHERE role_id = ANY ($1) AND ${UNEXPIRED} AND (scope IS NULL OR (scope = $2 AND ($3::uuid IS NULL OR subject IN (
    SELECT user_id::text FROM workspace_members WHERE workspace_id = $3))))`;

const PAGE = `
  WITH holders AS (
    SELECT DISTINCT subject COLLATE "C" FROM ${COUNTING} AND ${notDormantIn('$6')}
      AND NOT EXISTS (SELECT FROM (${inactiveAccountsIn('$6')}) inactive WHERE id = subject)
    ORDER BY 1)
  SELECT (SELECT count(*)::int FROM holders) AS total,
    ARRAY(SELECT subject FROM holders ORDER BY subject OFFSET $4 LIMIT $5) AS subjects`;

const GRANTS = `
  SELECT subject, role_id, team_id, group_id, scope, expires_at FROM ${COUNTING} AND subject = ANY ($4)
  ORDER BY scope NULLS FIRST, team_id NULLS FIRST, group_id NULLS FIRST`;

/** Everyone whose roles give them a permission, by id. */
@Injectable()
export class WhoCanService {
  constructor(private readonly reports: ReportsService) {}

  list(
    { applicationId, organizationId }: AppContext['ids'],
    query: WhoCanQuery,
  ): Promise<Slice<HolderView> & { conditional: boolean }> {
    const { permission, scope = null } = query;
    const window = pageWindow(query);
    return this.reports.run(organizationId, async (sql) => {
      const workspace =
        scope === null ? null : await sql.manager.findOneBy(Workspace, { organizationId, scope });
      const roles = await rolesWith(
        sql,
        applicationId,
        namesCovering(permission),
        workspace?.id ?? null,
      );
      const countedScope = workspace?.status === 'suspended' ? null : scope;
      const counting = [roles.map(({ id }) => id), countedScope, workspace?.id];
      const { total, subjects } = (await sql.row(PAGE, [
        ...counting,
        window.skip,
        window.take,
        applicationId,
      ])) as {
        total: number;
        subjects: string[];
      };
      const rows = await sql.rows<HeldRoleRow>(GRANTS, [...counting, subjects]);
      const items = subjects.map((user_id) => ({
        user_id,
        grants: grantViews(
          rows.filter(({ subject }) => subject === user_id),
          roles,
          permission,
        ),
      }));
      const conditional = total > 0 && (await hasPolicyOn(sql, applicationId, permission));
      return { items, total, window, conditional };
    });
  }
}

function grantViews(
  rows: HeldRoleRow[],
  roles: RolePermissions[],
  permission: string,
): GrantView[] {
  return roles.flatMap((role) =>
    rows
      .filter(({ role_id }) => role_id === role.id)
      .map(({ team_id, group_id, scope, expires_at }) => ({
        role_id: role.id,
        role_name: role.name,
        permission: matchIn(role.permissions, permission) as string,
        team_id,
        group_id,
        scope,
        expires_at,
      })),
  );
}

async function hasPolicyOn(sql: Sql, applicationId: string, permission: string): Promise<boolean> {
  const guarded = await sql.rows<{ permission: string }>(
    `SELECT p.name AS permission FROM policies y JOIN permissions p ON p.id = y.permission_id
     WHERE y.application_id = $1 AND y.is_active`,
    [applicationId],
  );
  return rulesOn(guarded, permission).length > 0;
}
