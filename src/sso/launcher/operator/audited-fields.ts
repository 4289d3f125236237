import type { SsoClient } from '../clients/sso-client.entity.js';

type Fields = Record<string, string | boolean | null>;

/** All that an audit entry may tell of a client. */
export function auditedFields(client: SsoClient): Fields {
  return {
    name: client.name,
    description: client.description,
    redirect_url: client.redirectUrl,
    is_sso: client.isSso,
    is_active: client.isActive,
    required_permission: client.requiredPermission,
    icon: client.iconName,
    grace_ends_at: client.graceEndsAt?.toISOString() ?? null,
  };
}

/** The fields that changed, as they were and as they are. */
export function difference(was: SsoClient, is: SsoClient): { before: Fields; after: Fields } {
  const [before, after] = [auditedFields(was), auditedFields(is)];
  const changedOf = (fields: Fields): Fields =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => before[name] !== after[name]));
  return { before: changedOf(before), after: changedOf(after) };
}
