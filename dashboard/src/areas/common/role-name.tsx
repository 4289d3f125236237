import type { ReactNode } from 'react';
import { Muted } from '../../ui/index.js';

/** Assignments and grants call a workspace's own role `<workspace id>/<name>`. */
const QUALIFIER = /^[0-9a-f-]{36}\//;

export function readableRoleName(name: string): string {
  return QUALIFIER.test(name) ? `${localRoleName(name)} (workspace’s own)` : name;
}

export function localRoleName(name: string): string {
  return name.replace(QUALIFIER, '');
}

/** @param children what to call the role */
export function RoleName({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <>
      {children}
      {QUALIFIER.test(name) && <Muted> (workspace’s own)</Muted>}
    </>
  );
}
