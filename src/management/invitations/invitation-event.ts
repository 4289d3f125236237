import type { DomainEvent, EventType } from '../../core/events/index.js';
import type { Invitation } from './invitation.entity.js';

export function invitationEvent(
  type: EventType,
  invitation: Invitation,
  more: object = {},
): DomainEvent {
  const { id, organizationId, applicationId, workspaceId, userId, email, offer } = invitation;
  const roles = offer.roles.map(({ roleId, scope }) => ({ role_id: roleId, scope }));
  const data = { invitation_id: id, user_id: userId, email, roles, ...more };
  return { type, organizationId, applicationId, workspaceId, userId: userId ?? undefined, data };
}
