import type { DomainEvent } from '../../../core/events/index.js';
import { Role } from '../roles/role.entity.js';
import { Team } from './team.entity.js';

type MemberChange = 'member_added' | 'member_removed';
type Change = 'created' | 'updated' | 'deleted' | 'role_assigned' | 'role_removed' | MemberChange;

/** Through whose API it happened. */
type Where = Pick<DomainEvent, 'organizationId' | 'applicationId'>;

export function teamEvent(
  change: Change,
  where: Where,
  team: Team,
  more: object = {},
): DomainEvent {
  const { kind, id, name, workspaceId } = team;
  return {
    type: `${kind}.${change}`,
    organizationId: where.organizationId,
    applicationId: team.applicationId ?? where.applicationId,
    workspaceId,
    data: { [`${kind}_id`]: id, [`${kind}_name`]: name, ...more },
  };
}

export function teamMemberEvent(
  change: MemberChange,
  where: Where,
  team: Team,
  subject: string,
): DomainEvent {
  return { ...teamEvent(change, where, team, { user_id: subject }), userId: subject };
}

export function teamRoleEvent(
  change: 'role_assigned' | 'role_removed',
  where: Where,
  team: Team,
  { id, name }: Role,
  scope: string | null,
): DomainEvent {
  return { ...teamEvent(change, where, team, { role_id: id, role_name: name, scope }), roleId: id };
}
