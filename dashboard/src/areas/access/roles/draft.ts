import { useState } from 'react';
import type { Schemas } from '../../../api/index.js';

export type Role = Schemas['RoleView'];

/** Kept as a difference, so that saving it does not undo what someone else changed meanwhile. */
export interface RoleChange {
  role: Role;
  added: string[];
  removed: string[];
}

export interface Draft {
  /** Roles that only gain come first, so that moving a permission leaves no gap. */
  changes: RoleChange[];
  holds: (role: Role) => string[];
  toggle: (role: Role, permission: string) => void;
  forget: (roleId: string) => void;
  discard: () => void;
}

export function permissionsOf(role: Role): string[] {
  return role.permissions?.map(({ name }) => name) ?? [];
}

export function applyChange(role: Role, { added, removed }: RoleChange): string[] {
  return [...new Set([...permissionsOf(role), ...added])].filter((name) => !removed.includes(name));
}

/** The wildcard among `held` that gives this permission anyway. Mirrors the server's `namesCovering`. */
export function wildcardFor(held: string[], permission: string): string | undefined {
  const [resource, action] = permission.split(':');
  const broad = permission.startsWith('doorwell-') ? [] : [`*:${action}`, '*:*'];
  return [`${resource}:*`, ...broad].find((name) => name !== permission && held.includes(name));
}

export function useDraft(): Draft {
  const [changes, setChanges] = useState<RoleChange[]>([]);
  const changeOf = (role: Role): RoleChange =>
    changes.find((change) => change.role.id === role.id) ?? { role, added: [], removed: [] };
  const holds: Draft['holds'] = (role) => applyChange(role, changeOf(role));
  return {
    changes: changes.toSorted((a, b) => Math.sign(a.removed.length) - Math.sign(b.removed.length)),
    holds,
    toggle: (role, permission) => {
      const others = (names: string[]): string[] => names.filter((name) => name !== permission);
      const { added, removed } = changeOf(role);
      const next = { role, added: others(added), removed: others(removed) };
      const wanted = !holds(role).includes(permission);
      if (wanted !== permissionsOf(role).includes(permission))
        next[wanted ? 'added' : 'removed'].push(permission);
      const all = [...changes.filter((change) => change.role.id !== role.id), next];
      setChanges(all.filter((change) => change.added.length + change.removed.length > 0));
    },
    forget: (roleId) => setChanges((all) => all.filter(({ role }) => role.id !== roleId)),
    discard: () => setChanges([]),
  };
}
