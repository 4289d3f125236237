import { Injectable } from '@nestjs/common';
import { ILike } from 'typeorm';
import type { Caller } from '../../../core/routing/index.js';
import type { AppContext } from '../../../core/tenancy/index.js';
import {
  containing,
  pageWindow,
  ReportsService,
  type Slice,
  type Sql,
} from '../../../platform/index.js';
import { UNEXPIRED } from '../assignments/assignment.entity.js';
import { namedLike } from '../workspaces/qualified-names.js';
import { detailsOf, getRole } from './role-queries.js';
import type { CountedRole, RoleListQuery, UpdateRoleInput } from './role.dto.js';
import { Role } from './role.entity.js';
import { RolesService } from './roles.service.js';

const HOLDS_NONE_DIRECTLY = `NOT EXISTS (
  SELECT FROM role_assignments WHERE role_id = role.id AND subject = other.subject AND ${UNEXPIRED} OFFSET 0)`;

// All who were ever assigned it are counted in an index, without a look at the table. The few whose
// assignments have all expired are then taken off, and those who have it only through a team added.
const COUNT_HOLDERS = `
  SELECT (
    (SELECT count(*) FROM (SELECT DISTINCT subject FROM role_assignments WHERE role_id = role.id) assigned)
    - (SELECT count(DISTINCT subject) FROM role_assignments other
       WHERE role_id = role.id AND expires_at <= now() AND ${HOLDS_NONE_DIRECTLY})
    + (SELECT count(DISTINCT subject) FROM team_roles JOIN team_members other USING (team_id)
       WHERE role_id = role.id AND ${UNEXPIRED} AND ${HOLDS_NONE_DIRECTLY})
  )::int AS users FROM unnest($1::uuid[]) WITH ORDINALITY role (id) ORDER BY ordinality`;

/** Roles with the number of their holders, as the tenant API shows them. */
@Injectable()
export class CountedRolesService {
  constructor(
    private readonly reports: ReportsService,
    private readonly roles: RolesService,
  ) {}

  list({ ids }: AppContext, query: RoleListQuery): Promise<Slice<CountedRole>> {
    const window = pageWindow(query);
    const { applicationId } = ids;
    const { workspaceId, name } = namedLike(query.workspace_id, query.search);
    const displayName = ILike(containing(query.search ?? ''));
    return this.reports.run(ids.organizationId, async (sql) => {
      const [roles, total] = await sql.manager.findAndCount(Role, {
        where: [
          { applicationId, workspaceId, name },
          { applicationId, workspaceId, displayName },
        ],
        order: { name: 'ASC' },
        ...window,
      });
      return { items: await counted(sql, roles), total, window };
    });
  }

  get({ ids }: AppContext, id: string): Promise<CountedRole> {
    return this.reports.run(ids.organizationId, async (sql) => {
      const [role] = await counted(sql, [await getRole(sql, ids.applicationId, id)]);
      return role as CountedRole;
    });
  }

  /** Counts afterwards, so that the edit neither waits for the count nor holds its lock during it. */
  async update(
    caller: Caller,
    appContext: AppContext,
    id: string,
    input: UpdateRoleInput,
  ): Promise<CountedRole> {
    const details = await this.roles.update(caller, appContext, id, input);
    const count = (sql: Sql): Promise<number[]> => holderCounts(sql, [details.role]);
    const [usersCount = 0] = await this.reports.run(appContext.organization.id, count, {
      mustFinish: true,
    });
    return { ...details, usersCount };
  }
}

async function holderCounts(sql: Sql, roles: Role[]): Promise<number[]> {
  const rows = await sql.rows<{ users: number }>(COUNT_HOLDERS, [roles.map(({ id }) => id)]);
  return rows.map(({ users }) => users);
}

async function counted(sql: Sql, roles: Role[]): Promise<CountedRole[]> {
  const [counts, details] = [await holderCounts(sql, roles), await detailsOf(sql, roles)];
  return details.map((one, at) => ({ ...one, usersCount: counts[at] ?? 0 }));
}
