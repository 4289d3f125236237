import { Injectable } from '@nestjs/common';
import { IsNull, LessThanOrEqual } from 'typeorm';
import { Events } from '../../events/index.js';
import {
  type Actor,
  type Caller,
  Database,
  Housekeeping,
  isUuid,
  resourceProtected,
  type Transaction,
} from '../../platform/index.js';
import { Configuration, type Tenant } from '../../tenancy/index.js';
import { ApiPowers } from '../api-powers.js';
import { alreadyAssigned, assignmentNotFound } from '../authorization.errors.js';
import { assertWithinLimit } from '../limits.js';
import { SUPER_ADMIN } from '../operators/operator-roles.js';
import { getRole, withRoles } from '../roles/role-queries.js';
import type { Role } from '../roles/role.entity.js';
import { roleEvent } from '../roles/roles.js';
import {
  assertMayConfer,
  assertMayHoldRoles,
  assertValidScope,
  scopeWithin,
} from './assignment-rules.js';
import type { AssignedRole, AssignRoleInput } from './assignment.dto.js';
import { Assignment, LONG_EXPIRED, subjectTag, UNEXPIRED, unexpired } from './assignment.entity.js';

const REMOVALS_PER_TRANSACTION = 200;

type Terms = Omit<AssignRoleInput, 'role_id'>;

@Injectable()
export class Assignments {
  constructor(
    private readonly database: Database,
    private readonly powers: ApiPowers,
    private readonly configuration: Configuration,
    private readonly events: Events,
    housekeeping: Housekeeping,
  ) {
    housekeeping.expire('role_assignments', LONG_EXPIRED);
  }

  /** @param scope an exact filter; absent means every scope */
  async list({ application }: Tenant, subject: string, scope?: string): Promise<AssignedRole[]> {
    const assignments = await this.database.manager.find(Assignment, {
      where: {
        applicationId: application.id,
        subject,
        expiresAt: unexpired(),
        ...(scope && { scope }),
      },
      order: { createdAt: 'DESC' },
    });
    return withRoles(this.database, assignments, (assignment, role) => ({ assignment, role }));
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
      await assertMayConfer(tx, tenant, held, [{ roleId: role.id, scope: input.scope }]);
      // Keeps the limit exact. It is not in `insert`: a long import would run out of locks.
      await tx.lock(subjectTag(role.applicationId, subject));
      return { assignment: await this.insert(tx, caller, tenant, subject, role, input), role };
    });
  }

  async insert(
    tx: Transaction,
    actor: Actor,
    tenant: Tenant,
    subject: string,
    role: Role,
    terms: Terms = {},
  ): Promise<Assignment> {
    const assignment = await this.insertIfAbsent(tx, actor, tenant, subject, role, terms);
    if (!assignment) throw alreadyAssigned();
    return assignment;
  }

  /** @returns nothing if the subject has the role in this scope already */
  async insertIfAbsent(
    tx: Transaction,
    actor: Actor,
    tenant: Tenant,
    subject: string,
    role: Role,
    terms: Terms = {},
  ): Promise<Assignment | undefined> {
    assertValidScope(tenant, terms.scope ?? null);
    const scope = scopeWithin(await assertMayHoldRoles(tx, tenant, subject), terms.scope);
    const place = { applicationId: role.applicationId, roleId: role.id, subject };
    await tx.manager.delete(Assignment, {
      ...place,
      scope: scope ?? IsNull(),
      expiresAt: LessThanOrEqual(new Date()),
    });
    const expiresAt = terms.expires_at ?? null;
    const inserted = await tx.row<Pick<Assignment, 'id' | 'createdAt'>>(
      `INSERT INTO role_assignments (application_id, role_id, subject, scope, expires_at)
       VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING RETURNING id, created_at AS "createdAt"`,
      [role.applicationId, role.id, subject, scope, expiresAt],
    );
    if (!inserted) return undefined;
    const assignment = Object.assign(new Assignment(), place, { scope, expiresAt }, inserted);
    assertWithinLimit(
      'direct roles per user',
      await tx.manager.countBy(Assignment, {
        applicationId: role.applicationId,
        subject,
        expiresAt: unexpired(),
      }),
    );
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

  /**
   * Empties a scope in batches, each with its audit entries. It cannot reach a global assignment,
   * so not the first operator's.
   * @returns how many assignments it removed
   */
  async removeScope(actor: Actor, tenant: Tenant, scope: string, roleId?: string): Promise<number> {
    const removeBatch = async (tx: Transaction): Promise<number> => {
      const removed = await tx.rows<Pick<Assignment, 'subject' | 'roleId'>>(
        `DELETE FROM role_assignments WHERE id = ANY (ARRAY(
           SELECT id FROM role_assignments WHERE application_id = $1 AND scope = $2
             AND role_id = coalesce($3, role_id) AND ${UNEXPIRED}
           LIMIT ${REMOVALS_PER_TRANSACTION} FOR UPDATE))
         RETURNING subject, role_id AS "roleId"`,
        [tenant.application.id, scope, roleId],
      );
      for (const { subject, role } of await withRoles(tx, removed, (row, role) => ({
        ...row,
        role,
      }))) {
        await this.announce(tx, actor, 'role.removed', tenant, role, { subject, scope });
      }
      return removed.length;
    };
    for (let total = 0; ;) {
      const count = await this.database.transaction(removeBatch);
      total += count;
      if (count < REMOVALS_PER_TRANSACTION) return total;
    }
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
