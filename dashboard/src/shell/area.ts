import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { RouteObject } from 'react-router';
import type { Operator } from '../api/index.js';

export const GROUPS = ['Home', 'Manage', 'Monitor', 'Deployment'] as const;

/** One entry of the navigation, with the screens under it. */
export interface Area {
  /** The first segment after `/dashboard/`. */
  path: string;
  label: string;
  icon: LucideIcon;
  group: (typeof GROUPS)[number];
  isOffered: (operator: Operator) => boolean;
  /** Its first screen follows the organization switcher, through `useOrganizationId`. */
  byOrganization?: boolean;
  routes: RouteObject[];
}

/** A screen that loads on its first visit. The path `''` is the area's own. */
export function screen(path: string, load: () => Promise<{ default: ComponentType }>): RouteObject {
  return { path, lazy: { Component: async () => (await load()).default } };
}

export function linkTo(area: Area, organizationId: string | undefined): string {
  const query = area.byOrganization && organizationId ? `?org=${organizationId}` : '';
  return `/${area.path}${query}`;
}
