import { Injectable } from '@nestjs/common';
import { IsNull, LessThanOrEqual } from 'typeorm';
import { type DomainEvent, Events } from '../../events/index.js';
import {
  type Actor,
  type Caller,
  Database,
  Housekeeping,
  invalidField,
  isUuid,
  onDuplicate,
} from '../../platform/index.js';
import type { Tenant } from '../../tenancy/index.js';
import { ApiPowers } from '../api-powers.js';
import { assertMayConfer, assertValidScope } from '../assignments/assignment-rules.js';
import type { AssignRoleInput } from '../assignments/assignment.dto.js';
import { LONG_EXPIRED, UNEXPIRED, unexpired } from '../assignments/assignment.entity.js';
import { alreadyAssigned, assignmentNotFound } from '../authorization.errors.js';
import { assertWithinLimit } from '../limits.js';
import { getRole } from '../roles/role-queries.js';
import type { Role } from '../roles/role.entity.js';
import { roleEvent } from '../roles/roles.js';
import { customersIn, getTeam, lockTeam, rolesOf } from './team-queries.js';
import type { GrantedTeamRole } from './team.dto.js';
import { type Team, TeamRole, teamTag } from './team.entity.js';

@Injectable()
export class TeamRoles {
  constructor(
    private readonly database: Database,
    private readonly powers: ApiPowers,
    private readonly events: Events,
    housekeeping: Housekeeping,
  ) {
    housekeeping.expire('team_roles', LONG_EXPIRED);
  }

  async list(tenant: Tenant, teamId: string): Promise<GrantedTeamRole[]> {
    return rolesOf(this.database, [await getTeam(this.database, tenant, teamId)]);
  }

  async assign(
    caller: Caller,
    tenant: Tenant,
    teamId: string,
    input: AssignRoleInput,
  ): Promise<GrantedTeamRole> {
    const scope = input.scope ?? null;
    assertValidScope(tenant, scope);
    const held = await this.powers.heldBy(caller, tenant);
    return this.database.transaction(async (tx) => {
      const team = await lockTeam(tx, tenant, teamId);
      const role = await getRole(tx, tenant.application.id, input.role_id, 'pessimistic_read');
      await assertMayConfer(tx, tenant, held, [{ roleId: role.id, scope }]);
      const outside = (await customersIn(tx, tenant, team)).find((id) => scope !== `org:${id}`);
      if (outside) {
        throw invalidField('scope', `must be org:${outside} while a user of it is in the team`);
      }

      const place = { teamId: team.id, roleId: role.id };
      await tx.manager.delete(TeamRole, {
        ...place,
        scope: scope ?? IsNull(),
        expiresAt: LessThanOrEqual(new Date()),
      });
      const teamRole = await tx
        .insert(TeamRole, { ...place, scope, expiresAt: input.expires_at })
        .catch(onDuplicate(alreadyAssigned));
      assertWithinLimit(
        'roles per team',
        await tx.manager.countBy(TeamRole, { teamId: team.id, expiresAt: unexpired() }),
      );
      tx.invalidate(teamTag(team.id));
      await this.events.record(
        tx,
        caller,
        teamRoleEvent('team.role_assigned', tenant, team, role, scope),
      );
      return { teamRole, role };
    });
  }

  /** @param scope null names the global role, and leaves the scoped ones */
  remove(
    actor: Actor,
    tenant: Tenant,
    teamId: string,
    roleId: string,
    scope: string | null,
  ): Promise<void> {
    return this.database.transaction(async (tx) => {
      const team = await lockTeam(tx, tenant, teamId);
      const removed =
        isUuid(roleId) &&
        (await tx.execute(
          `DELETE FROM team_roles
           WHERE team_id = $1 AND role_id = $2 AND scope IS NOT DISTINCT FROM $3 AND ${UNEXPIRED}`,
          [team.id, roleId, scope],
        ));
      if (!removed) throw assignmentNotFound();
      const role = await getRole(tx, tenant.application.id, roleId);
      tx.invalidate(teamTag(team.id));
      await this.events.record(
        tx,
        actor,
        teamRoleEvent('team.role_removed', tenant, team, role, scope),
      );
    });
  }
}

function teamRoleEvent(
  type: string,
  tenant: Tenant,
  team: Team,
  role: Role,
  scope: string | null,
): DomainEvent {
  return roleEvent(type, tenant, role, { team_id: team.id, team_name: team.name, scope });
}
