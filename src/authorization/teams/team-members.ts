import { Injectable } from '@nestjs/common';
import { Events } from '../../events/index.js';
import {
  type Actor,
  alreadyExists,
  type Caller,
  Database,
  invalidField,
  onDuplicate,
  type Transaction,
} from '../../platform/index.js';
import type { Tenant } from '../../tenancy/index.js';
import { ApiPowers } from '../api-powers.js';
import { assertMayConfer, assertMayHoldRoles } from '../assignments/assignment-rules.js';
import { subjectTag } from '../assignments/assignment.entity.js';
import { memberNotFound } from '../authorization.errors.js';
import { assertWithinLimit } from '../limits.js';
import { getTeam, lockTeam, membersOf, rolesOf, teamEvent } from './team-queries.js';
import { type Team, TeamMember } from './team.entity.js';

@Injectable()
export class TeamMembers {
  constructor(
    private readonly database: Database,
    private readonly powers: ApiPowers,
    private readonly events: Events,
  ) {}

  async list(tenant: Tenant, teamId: string): Promise<TeamMember[]> {
    return membersOf(this.database, await getTeam(this.database, tenant, teamId));
  }

  async add(caller: Caller, tenant: Tenant, teamId: string, subject: string): Promise<TeamMember> {
    const held = await this.powers.heldBy(caller, tenant);
    const { applicationId } = tenant.ids;
    return this.database.transaction(async (tx) => {
      const team = await lockTeam(tx, tenant, teamId);
      const roles = await rolesOf(tx, [team]);
      await assertMayConfer(
        tx,
        tenant,
        held,
        roles.map(({ teamRole }) => teamRole),
      );
      await tx.lock(subjectTag(applicationId, subject));
      const onlyScope = await assertMayHoldRoles(tx, tenant, subject);
      if (onlyScope && roles.some(({ teamRole }) => teamRole.scope !== onlyScope)) {
        throw invalidField('user_id', `can only join a team whose roles are all in ${onlyScope}`);
      }

      const member = await tx
        .insert(TeamMember, { applicationId, teamId: team.id, subject, addedBy: caller.id })
        .catch(onDuplicate(() => alreadyExists({ message: 'The user is in this team already.' })));
      assertWithinLimit(
        'members per team',
        await tx.manager.countBy(TeamMember, { teamId: team.id }),
      );
      assertWithinLimit(
        'teams per user',
        await tx.manager.countBy(TeamMember, { applicationId, subject }),
      );
      await this.announce(tx, caller, 'team.member_added', tenant, team, subject);
      return member;
    });
  }

  remove(actor: Actor, tenant: Tenant, teamId: string, subject: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const team = await lockTeam(tx, tenant, teamId);
      const { affected } = await tx.manager.delete(TeamMember, { teamId: team.id, subject });
      if (!affected) throw memberNotFound();
      await this.announce(tx, actor, 'team.member_removed', tenant, team, subject);
    });
  }

  private async announce(
    tx: Transaction,
    actor: Actor,
    type: string,
    tenant: Tenant,
    team: Team,
    subject: string,
  ): Promise<void> {
    tx.invalidate(subjectTag(team.applicationId, subject));
    const event = teamEvent(type, tenant, team, { user_id: subject });
    await this.events.record(tx, actor, { ...event, userId: subject });
  }
}
