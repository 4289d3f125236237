import { namesCovering } from './permission-names.js';

/** One role that a subject holds. */
export interface Grant {
  roleId: string;
  roleName: string;
  roleDisplayName: string;
  permissions: ReadonlySet<string>;
  /** Null: it holds in every scope. */
  scope: string | null;
  /** Milliseconds since 1970. Judged at each decision, so a cached grant expires on time. */
  expiresAt: number | null;
}

/** Whom roles are assigned to: an account, or any id of the application's own. */
export interface Subject {
  /** False for an account that is not active, or whose organization is not. */
  active: boolean;
  grants: readonly Grant[];
}

export function liveGrants(subject: Subject, now: number): Grant[] {
  if (!subject.active) return [];
  return subject.grants.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
}

/** The global grants, and those of exactly this scope. */
export function grantsIn(subject: Subject, scope: string | null, now: number): Grant[] {
  return liveGrants(subject, now).filter((grant) => grant.scope === null || grant.scope === scope);
}

export function holds(grants: readonly Grant[], permission: string): boolean {
  const names = namesCovering(permission);
  return grants.some((grant) => names.some((name) => grant.permissions.has(name)));
}

export function permissionsOf(grants: readonly Grant[]): string[] {
  return [...new Set(grants.flatMap((grant) => [...grant.permissions]))].sort();
}
