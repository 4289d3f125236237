import { type DomainEvent, EVENT_CATALOG } from '../events/index.js';

export const WEBHOOK_EVENTS: readonly string[] = [...EVENT_CATALOG]
  .filter(([, { webhook }]) => webhook)
  .map(([type]) => type);

export function isOrganizationEvent(type: string): boolean {
  return EVENT_CATALOG.get(type)?.webhook?.audience === 'organization';
}

/** What receivers are told of an event, or nothing if webhooks do not carry it. */
export function publicData(event: DomainEvent): object | undefined {
  const fields = EVENT_CATALOG.get(event.type)?.webhook?.fields;
  if (!fields) return undefined;
  const known: Record<string, unknown> = {
    user_id: event.userId,
    role_id: event.roleId,
    workspace_id: event.workspaceId,
    ...event.data,
  };
  return Object.fromEntries(fields.map((field) => [field, known[field] ?? null]));
}
