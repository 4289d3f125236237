import { Injectable } from '@nestjs/common';
import { In, IsNull, LessThanOrEqual, MoreThan, Or } from 'typeorm';
import { Events } from '../../events/index.js';
import {
  type Actor,
  type Caller,
  Database,
  Housekeeping,
  isUuid,
  onDuplicate,
  resourceProtected,
  type Transaction,
} from '../../platform/index.js';
import { Configuration, type Tenant } from '../../tenancy/index.js';
import { ApiPowers, assertHoldsAll, openedByRole } from '../api-powers.js';
import { alreadyAssigned, assignmentNotFound } from '../authorization.errors.js';
import { SUPER_ADMIN } from '../operators/operator-roles.js';
import { getRole, permissionNamesOf } from '../roles/role-queries.js';
import { Role } from '../roles/role.entity.js';
import { roleEvent } from '../roles/roles.js';
import { assertMayHoldRoles, assertValidScope } from './assignment-rules.js';
import type { AssignedRole, AssignRoleInput } from './assignment.dto.js';
import { Assignment, subjectTag, UNEXPIRED } from './assignment.entity.js';

@Injectable()
export class Assignments {
  constructor(
    private readonly database: Database,
    private readonly powers: ApiPowers,
    private readonly configuration: Configuration,
    private readonly events: Events,
    housekeeping: Housekeeping,
  ) {
    housekeeping.expire('role_assignments', `expires_at < now() - interval '30 days'`);
  }

  /** @param scope an exact filter; absent means every scope */
  async list({ application }: Tenant, subject: string, scope?: string): Promise<AssignedRole[]> {
    const { manager } = this.database;
    const expiresAt = Or(IsNull(), MoreThan(new Date()));
    const assignments = await manager.find(Assignment, {
      where: { applicationId: application.id, subject, expiresAt, ...(scope && { scope }) },
      order: { createdAt: 'DESC' },
    });
    const roles = await manager.findBy(Role, {
      id: In([...new Set(assignments.map(({ roleId }) => roleId))]),
    });
    return assignments.flatMap((assignment) =>
      roles.filter(({ id }) => id === assignment.roleId).map((role) => ({ assignment, role })),
    );
  }

  async assign(
    caller: Caller,
    tenant: Tenant,
    subject: string,
    input: AssignRoleInput,
  ): Promise<AssignedRole> {
    const held = await this.powers.heldBy(caller, tenant);
    return this.database.transaction(async (tx) => {
      const role = await getRole(tx, tenant.application.id, input.role_id, 'pessimistic_read');
      // Only an unscoped role opens this API, so a scoped one hands none of it out.
      if (!input.scope)
        assertHoldsAll(held, openedByRole(tenant, await permissionNamesOf(tx, role)));
      return { assignment: await this.insert(tx, caller, tenant, subject, role, input), role };
    });
  }

  async insert(
    tx: Transaction,
    actor: Actor,
    tenant: Tenant,
    subject: string,
    role: Role,
    terms: Omit<AssignRoleInput, 'role_id'> = {},
  ): Promise<Assignment> {
    const scope = terms.scope ?? null;
    assertValidScope(tenant, scope);
    await assertMayHoldRoles(tx, tenant, subject);
    const place = { applicationId: role.applicationId, roleId: role.id, subject };
    await tx.manager.delete(Assignment, {
      ...place,
      scope: scope ?? IsNull(),
      expiresAt: LessThanOrEqual(new Date()),
    });
    const assignment = await tx
      .insert(Assignment, { ...place, scope, expiresAt: terms.expires_at })
      .catch(onDuplicate(alreadyAssigned));
    await this.announce(tx, actor, 'role.assigned', tenant, role, assignment);
    return assignment;
  }

  /** @param scope null names the global assignment, and leaves the scoped ones */
  remove(
    actor: Actor,
    tenant: Tenant,
    subject: string,
    roleId: string,
    scope: string | null,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      const removed =
        isUuid(roleId) &&
        (await tx.execute(
          `DELETE FROM role_assignments WHERE application_id = $1 AND subject = $2 AND role_id = $3
             AND scope IS NOT DISTINCT FROM $4 AND ${UNEXPIRED}`,
          [tenant.application.id, subject, roleId, scope],
        ));
      if (!removed) throw assignmentNotFound();
      const role = await getRole(tx, tenant.application.id, roleId);
      if (tenant.application.isBuiltIn && role.name === SUPER_ADMIN && scope === null) {
        const { super_admin_user_id } = await this.configuration.read(tx);
        if (subject === super_admin_user_id) {
          throw resourceProtected({ message: 'The first operator always keeps this role.' });
        }
      }
      await this.announce(tx, actor, 'role.removed', tenant, role, { subject, scope });
    });
  }

  private async announce(
    tx: Transaction,
    actor: Actor,
    type: string,
    tenant: Tenant,
    role: Role,
    { subject, scope }: Pick<Assignment, 'subject' | 'scope'>,
  ): Promise<void> {
    tx.invalidate(subjectTag(role.applicationId, subject));
    const event = roleEvent(type, tenant, role, { user_id: subject, scope });
    await this.events.record(tx, actor, { ...event, userId: subject });
  }
}
