import type { DomainEvent, EventType } from '../../../core/events/index.js';
import type { SsoClient } from './sso-client.entity.js';

export function ssoClientEvent(type: EventType, client: SsoClient, more: object = {}): DomainEvent {
  const { id, publicId, name } = client;
  return { type, ...client.ids, data: { id, client_id: publicId, name, ...more } };
}
