// Every answer about access comes from this file. It does no I/O and reads no clock.
import { namesCovering, overlap } from './permission-names.js';
import {
  evaluatePolicy,
  type OnMissingAttribute,
  type PolicyFacts,
  type PolicyNode,
  type PolicyOutcome,
} from './policies/language/index.js';

/** One role that a subject holds. */
export interface HeldRole {
  roleId: string;
  roleName: string;
  roleDisplayName: string;
  permissions: ReadonlySet<string>;
  /** None of them has a `*`, which spares a check the search for one. */
  isLiteral?: boolean;
  /** Both null: it was assigned directly. */
  teamId: string | null;
  groupId: string | null;
  /** Null: it holds in every scope. */
  scope: string | null;
  /** Milliseconds since 1970. Judged at each decision, so a cached role expires on time. */
  expiresAt: number | null;
  /** Its scope is a workspace's, and this keeps it from counting. */
  barrier: Barrier | null;
}

export const BARRIERS = ['not_a_member', 'workspace_suspended'] as const;
export type Barrier = (typeof BARRIERS)[number];

/** A workspace that a subject belongs to. */
export interface Membership {
  id: string;
  slug: string;
  scope: string;
  active: boolean;
}

/** A group that a subject is in. */
export interface GroupPlace {
  id: string;
  name: string;
  workspaceId: string | null;
}

/** Whom roles are assigned to: an account, or any id of the application's own. */
export interface Subject {
  /** False for an account that is not active, or whose organization is not. */
  active: boolean;
  heldRoles: readonly HeldRole[];
  workspaces: readonly Membership[];
  groups: readonly GroupPlace[];
  /** What a policy reads as `user`: the attributes and the id. */
  facts: PolicyFacts['user'];
}

/** An active policy, parsed. */
export interface Rule {
  id: string;
  name: string;
  permission: string;
  condition: PolicyNode;
  onMissingAttribute: OnMissingAttribute;
}

export interface Question extends Omit<PolicyFacts, 'user'> {
  permission: string;
  scope?: string | null;
}

export const REASONS = [
  'granted',
  'no_matching_grant',
  'policy_denied',
  'user_not_active',
] as const;

export interface Decision {
  allowed: boolean;
  reason: (typeof REASONS)[number];
  /** The policies that ran, in order. Only the last can have failed. */
  outcomes: (PolicyOutcome & { rule: Rule })[];
}

/** @param rules in the order in which they run */
export function decide(
  subject: Subject,
  rules: readonly Rule[],
  question: Question,
  now: number,
): Decision {
  const { permission, scope = null, resource, context } = question;
  const outcomes: Decision['outcomes'] = [];
  const deny = (reason: Decision['reason']): Decision => ({ allowed: false, reason, outcomes });

  if (!subject.active) return deny('user_not_active');
  if (!holds(heldRolesIn(subject, scope, now), permission)) return deny('no_matching_grant');
  const facts = { user: subject.facts, resource, context };
  for (const rule of rulesOn(rules, permission)) {
    const outcome = evaluatePolicy(rule.condition, facts, rule.onMissingAttribute);
    outcomes.push({ ...outcome, rule });
    if (!outcome.passed) return deny('policy_denied');
  }
  return { allowed: true, reason: 'granted', outcomes };
}

/** By overlap, so that asking for `posts:*` does not dodge a policy on `posts:delete`. */
export function rulesOn<T extends { permission: string }>(
  rules: readonly T[],
  permission: string,
): T[] {
  return rules.filter((rule) => overlap(rule.permission, permission));
}

/** Why a role does not count in this scope, or nothing if it does. */
export function whyNotCounted(
  held: HeldRole,
  scope: string | null,
  now: number,
): 'expired' | 'other_scope' | Barrier | undefined {
  if (held.expiresAt !== null && held.expiresAt <= now) return 'expired';
  if (held.scope === null) return undefined;
  return held.scope === scope ? (held.barrier ?? undefined) : 'other_scope';
}

/** The roles that count somewhere. */
export function liveRoles({ active, heldRoles }: Subject, now: number): HeldRole[] {
  return active ? heldRoles.filter((held) => !whyNotCounted(held, held.scope, now)) : [];
}

/** The global roles, and those of exactly this scope. */
export function heldRolesIn(
  { active, heldRoles }: Subject,
  scope: string | null,
  now: number,
): HeldRole[] {
  return active ? heldRoles.filter((held) => !whyNotCounted(held, scope, now)) : [];
}

/** The workspace with this id or slug, if the subject belongs to it. */
export function membershipIn(subject: Subject, reference: string): Membership | undefined {
  const name = reference.toLowerCase();
  return subject.active
    ? subject.workspaces.find(({ id, slug }) => id === name || slug === name)
    : undefined;
}

/** The groups that count. A workspace's does not while that is suspended. */
export function groupsOf({ active, groups, workspaces }: Subject): GroupPlace[] {
  const counts = ({ workspaceId }: GroupPlace): boolean =>
    workspaceId === null ||
    workspaces.some((workspace) => workspace.id === workspaceId && workspace.active);
  return active ? groups.filter(counts) : [];
}

/** Each name once, in order. */
export function roleNamesOf(heldRoles: readonly HeldRole[]): string[] {
  return [...new Set(heldRoles.map(({ roleName }) => roleName))].sort();
}

/** The most specific of the held permissions that meets the requested one. */
export function matchIn(held: ReadonlySet<string>, permission: string): string | undefined {
  return namesCovering(permission).find((name) => held.has(name));
}

export function holds(heldRoles: readonly HeldRole[], permission: string): boolean {
  return heldRoles.some(({ permissions, isLiteral }) =>
    isLiteral ? permissions.has(permission) : matchIn(permissions, permission) !== undefined,
  );
}

export function permissionsOf(heldRoles: readonly HeldRole[]): string[] {
  const sets = new Set(heldRoles.map((held) => held.permissions));
  return [...new Set([...sets].flatMap((names) => [...names]))].sort();
}

/** When the last of these runs out: Infinity if one never does, and 0 if there are none. */
export function lastExpiryOf(heldRoles: readonly HeldRole[]): number {
  return Math.max(0, ...heldRoles.map(({ expiresAt }) => expiresAt ?? Infinity));
}
