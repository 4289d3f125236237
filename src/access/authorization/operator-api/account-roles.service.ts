import { Injectable } from '@nestjs/common';
import { Any, type FindOperator, IsNull } from 'typeorm';
import {
  mayReadUsersOf,
  type OperatorCaller,
  type OperatorRights,
} from '../../../core/routing/index.js';
import { TenancyService } from '../../../core/tenancy/index.js';
import type { User } from '../../../identity/users/index.js';
import { Database, isUuid, type Sql } from '../../../platform/index.js';
import { lockAssignments } from '../assignments/assignment-queries.js';
import { assertMayHoldRoles } from '../assignments/assignment-rules.js';
import { UNEXPIRED } from '../assignments/assignment.entity.js';
import { AssignmentsService } from '../assignments/assignments.service.js';
import {
  customerScope,
  demandRightToRemove,
  permittedScope,
  type ProposedAssignment,
} from '../assignments/delegation.js';
import { roleNotFound } from '../authorization.errors.js';
import { HOLDINGS } from '../holdings.js';
import { getRole, withRoles } from '../roles/role-queries.js';
import { Permission, Role } from '../roles/role.entity.js';
import type { AccountRole, OperatorAssignRoleInput } from './operator-role.dto.js';

/** An account's roles in all applications, as an operator manages them. */
@Injectable()
export class AccountRolesService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly assignments: AssignmentsService,
  ) {}

  /** One entry for each way that a role is held: in each scope, directly or through a team or a group. */
  async list({ id }: User, sql: Sql = this.database): Promise<AccountRole[]> {
    const rows = await sql.rows<Omit<AccountRole, 'role'> & { roleId: string }>(
      `SELECT role_id AS "roleId", scope, expires_at AS "expiresAt", team_id AS "teamId", group_id AS "groupId"
       FROM ${HOLDINGS} JOIN roles r ON r.id = role_id WHERE subject = $1 AND ${UNEXPIRED}
       ORDER BY r.name, r.application_id, scope NULLS FIRST, team_id NULLS FIRST`,
      [id],
    );
    return withRoles(sql, rows, (row, role) => ({ ...row, role }));
  }

  /** What to answer with once a role is assigned. The user's other roles take the right to read them. */
  async listAfterAssigning(
    { rights }: OperatorCaller,
    user: User,
    roleId: string,
  ): Promise<AccountRole[]> {
    const held = await this.list(user);
    if (mayReadUsersOf(rights, user.organizationId)) return held;
    return held.filter(({ role }) => role.id === roleId);
  }

  permissionsOf({ id }: User): Promise<Permission[]> {
    return this.database.manager
      .createQueryBuilder(Permission, 'permission')
      .where(
        `permission.id IN (SELECT permission_id FROM role_permissions JOIN ${HOLDINGS} USING (role_id)
                           WHERE subject = :id AND ${UNEXPIRED})`,
        { id },
      )
      .orderBy('permission.name')
      .addOrderBy('permission.applicationId')
      .getMany();
  }

  /**
   * What other organizations' applications let this one assign for itself.
   * @param rights adds the roles that these let an operator both see and assign here
   */
  async assignableBy(organizationId: string, rights?: OperatorRights): Promise<Role[]> {
    const serving = await this.database.rows<{ applicationId: string; organizationId: string }>(
      `SELECT id AS "applicationId", organization_id AS "organizationId" FROM applications
       WHERE id IN (SELECT id FROM applications WHERE organization_id = $1 UNION
         SELECT application_id FROM clients WHERE organization_id = $1 AND status <> 'revoked')`,
      [organizationId],
    );
    const among = (apps: typeof serving): FindOperator<string> =>
      Any(apps.map(({ applicationId }) => applicationId));
    const offered = serving.filter((app) => app.organizationId !== organizationId);
    const inReach = serving.filter(
      (app) => rights?.may('role:assign', app) && rights.may('app:read', app),
    );
    return this.database.manager
      .createQueryBuilder(Role, 'role')
      .where([
        { applicationId: among(offered), assignableByOrganizations: true, workspaceId: IsNull() },
        { applicationId: among(inReach), workspaceId: IsNull() },
      ])
      .orderBy('role.name')
      .addOrderBy('role.applicationId')
      .getMany();
  }

  /** @returns false if the user held it already, in which case at most its expiry has changed */
  async assign(
    caller: OperatorCaller,
    user: User,
    input: OperatorAssignRoleInput,
  ): Promise<boolean> {
    const { appContext, organizationId } = await this.proposalOf(user, input.roleId);
    return this.database.transaction(async (tx) => {
      const role = await getRole(tx, appContext.application.id, input.roleId, 'pessimistic_read');
      const proposed = {
        appContext,
        role,
        organizationId,
        scope: input.scope,
        expiresAt: input.expires_at,
      };
      const terms = { ...input, scope: await permittedScope(tx, caller.rights, proposed) };
      // The user first, so that a wait for them does not hold up the application's other assignments.
      await assertMayHoldRoles(tx, appContext, user.id);
      await lockAssignments(tx, role.applicationId);
      const added = await this.assignments.insertIfAbsent(
        tx,
        caller,
        appContext,
        user.id,
        role,
        terms,
      );
      if (!added && input.update_expiry)
        await this.assignments.setExpiry(tx, caller, appContext, user.id, role, terms);
      return added !== undefined;
    });
  }

  async remove(caller: OperatorCaller, user: User, roleId: string, scope?: string): Promise<void> {
    const proposed = await this.proposalOf(user, roleId);
    await demandRightToRemove(this.database, caller.rights, proposed);
    const heldIn = scope ?? customerScope(proposed);
    await this.assignments.remove(caller, proposed.appContext, user.id, roleId, heldIn);
  }

  private async proposalOf({ organizationId }: User, id: string): Promise<ProposedAssignment> {
    const role = isUuid(id) && (await this.database.manager.findOneBy(Role, { id }));
    const appContext = role && (await this.tenancy.application(role.applicationId));
    if (!role || !appContext) throw roleNotFound();
    return { appContext, role, organizationId };
  }
}
