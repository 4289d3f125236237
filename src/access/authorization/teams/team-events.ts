import type { DomainEvent, EventType } from '../../../core/events/index.js';
import { Role } from '../roles/role.entity.js';
import { Team, type TeamKind } from './team.entity.js';

type MemberChange = 'member_added' | 'member_removed';
type Change = 'created' | 'updated' | 'deleted' | 'role_assigned' | 'role_removed' | MemberChange;

// Written out, so that a search for a type finds where it is recorded.
const TYPES: Record<Change, Record<TeamKind, EventType>> = {
  created: { team: 'team.created', group: 'group.created' },
  updated: { team: 'team.updated', group: 'group.updated' },
  deleted: { team: 'team.deleted', group: 'group.deleted' },
  member_added: { team: 'team.member_added', group: 'group.member_added' },
  member_removed: { team: 'team.member_removed', group: 'group.member_removed' },
  role_assigned: { team: 'team.role_assigned', group: 'group.role_assigned' },
  role_removed: { team: 'team.role_removed', group: 'group.role_removed' },
};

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
    type: TYPES[change][kind],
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
