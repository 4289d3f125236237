import type { AuditEntry } from './audit-entry.entity.js';

export const EVENT_CATEGORIES = [
  'authentication',
  'user',
  'organization',
  'application',
  'client',
  'authorization',
  'system',
] as const;
export type EventCategory = (typeof EVENT_CATEGORIES)[number];

/** What a type's first word is called in a sentence, and the category of its events. */
const NOUNS = new Map<string, [label: string, category: EventCategory]>([
  ['api_key', ['API key', 'application']],
  ['app', ['Application', 'application']],
  ['attribute', ['Attribute', 'authorization']],
  ['claim', ['Claim', 'authorization']],
  ['client', ['Client', 'client']],
  ['config', ['Configuration', 'system']],
  ['connection', ['Connection', 'authentication']],
  ['consent', ['Consent', 'authentication']],
  ['invitation', ['Invitation', 'user']],
  ['key', ['Signing key', 'organization']],
  ['mfa', ['Second factor', 'authentication']],
  ['org', ['Organization', 'organization']],
  ['passkey', ['Passkey', 'authentication']],
  ['permission', ['Permission', 'authorization']],
  ['policy', ['Policy', 'authorization']],
  ['role', ['Role', 'authorization']],
  ['session', ['Session', 'authentication']],
  ['team', ['Team', 'authorization']],
  ['upstream', ['Upstream connection', 'organization']],
  ['user', ['User', 'user']],
  ['user_import', ['Import of users', 'user']],
  ['webhook', ['Webhook', 'application']],
]);

/** For types that read badly as "noun and verb". */
const PHRASES = new Map([
  ['connection.created', 'Upstream identity linked'],
  ['connection.revoked', 'Upstream identity unlinked'],
  ['mail.tested', 'Test mail requested'],
  ['mfa.backup_codes_regenerated', 'Backup codes replaced'],
  ['user.credentials_reset', "Credentials set before the address's owner arrived were removed"],
  ['user.email_change_requested', 'Change of email requested'],
  ['user.login', 'User signed in'],
  ['user.login_failed', 'Sign-in failed'],
  ['user.password_changed', 'Password changed'],
  ['user.password_removed', 'Password removed'],
  ['user.sessions_ended', 'User signed out everywhere'],
]);

/** The keys of `metadata` that may name what an entry is about, the best first. */
const NAMING_KEYS = ['email', 'permission', 'role_name', 'team_name', 'claim_name', 'name', 'key'];

export function categoryOf(type: string): EventCategory {
  if (type.startsWith('user.login')) return 'authentication';
  return NOUNS.get(type.split('.')[0] ?? '')?.[1] ?? 'system';
}

/** Worded when it is read, so that it never holds what a purge has taken out of the entry. */
export function describeEntry({ type, metadata }: Pick<AuditEntry, 'type' | 'metadata'>): string {
  const textAt = (key: string): string | undefined => {
    const value: unknown = Reflect.get(metadata, key);
    return typeof value === 'string' && value !== '' ? value : undefined;
  };
  const subject = NAMING_KEYS.map(textAt).find(Boolean);
  const reason = textAt('reason');
  return [phraseFor(type), subject && `: ${subject}`, reason && ` (${reason})`].join('');
}

function phraseFor(type: string): string {
  const [noun = '', ...rest] = type.split('.');
  const label = NOUNS.get(noun)?.[0] ?? noun.charAt(0).toUpperCase() + noun.slice(1);
  return PHRASES.get(type) ?? [label, ...rest].join(' ').replaceAll('_', ' ');
}
