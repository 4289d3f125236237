import type { DomainEvent, EventType } from '../events/index.js';
import type { Application } from '../tenancy/index.js';
import type { Webhook } from './webhook.entity.js';

/** Names the receiver by its host alone, because a URL's path or query is often a secret. */
export function webhookEvent(
  type: EventType,
  application: Application,
  { id, url, events, isActive }: Webhook,
  more: object = {},
): DomainEvent {
  return {
    type,
    organizationId: application.organizationId,
    applicationId: application.id,
    data: { webhook_id: id, host: new URL(url).host, events, is_active: isActive, ...more },
  };
}
