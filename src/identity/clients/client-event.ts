import type { DomainEvent, EventType } from '../../core/events/index.js';
import type { Client } from './client.entity.js';

export function clientEvent(type: EventType, client: Client, more: object = {}): DomainEvent {
  const { id, publicId, name, applicationId, organizationId } = client;
  return { type, applicationId, organizationId, data: { id, client_id: publicId, name, ...more } };
}

export const CLIENT_REVOKED = 'client.revoked';
