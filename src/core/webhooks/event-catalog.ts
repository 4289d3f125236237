import type { DomainEvent } from '../events/index.js';

const USER = ['user_id', 'email'];
const ROLE = ['role_id', 'role_name'];
const ASSIGNMENT = ['user_id', ...ROLE, 'scope'];
const FACTOR = ['user_id', 'method'];
const POLICY = ['policy_id', 'name', 'permission'];
const ATTRIBUTE = ['user_id', 'key'];
const CONNECTION = ['user_id', 'connection_id', 'provider'];

/** The fields of each event's `data`. Whatever else its audit entry holds is never sent. */
const FIELDS = new Map<string, readonly string[]>([
  ['user.created', [...USER, 'name']],
  ['user.updated', [...USER, 'name']],
  ['user.login', USER],
  ['user.deleted', USER],
  ['role.assigned', ASSIGNMENT],
  ['role.removed', ASSIGNMENT],
  ['role.created', ROLE],
  ['role.updated', ROLE],
  ['role.deleted', ROLE],
  ['permission.granted', [...ROLE, 'permission']],
  ['permission.revoked', [...ROLE, 'permission']],
  ['mfa.enabled', FACTOR],
  ['mfa.disabled', FACTOR],
  ['consent.granted', ['user_id', 'client_id', 'scopes']],
  ['policy.created', POLICY],
  ['policy.updated', POLICY],
  ['policy.deleted', POLICY],
  ['attribute.set', ATTRIBUTE],
  ['attribute.deleted', ATTRIBUTE],
  ['connection.created', CONNECTION],
  ['connection.revoked', CONNECTION],
]);

export const WEBHOOK_EVENTS: readonly string[] = [...FIELDS.keys()];

/** An account belongs to its organization, so every application there hears of it. */
export function isAccountEvent(type: string): boolean {
  return /^(user|mfa|connection)\./.test(type);
}

/** What receivers are told of an event, or nothing if webhooks do not carry it. */
export function publicData(event: DomainEvent): object | undefined {
  const fields = FIELDS.get(event.type);
  if (!fields) return undefined;
  const known: Record<string, unknown> = {
    user_id: event.userId,
    role_id: event.roleId,
    ...event.data,
  };
  return Object.fromEntries(fields.map((field) => [field, known[field] ?? null]));
}
