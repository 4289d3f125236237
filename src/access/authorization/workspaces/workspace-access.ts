import { allow, type TenantApiAccess } from '../../../core/routing/index.js';

/** Workspaces and groups are their organization's, so a role over one application does not open them. */
function overHome(resource: string): Record<'READ' | 'MANAGE', TenantApiAccess> {
  return {
    READ: allow.permission(`${resource}:read`, { operator: 'user:read' }),
    MANAGE: {
      ...allow.permission(`${resource}:manage`, { operator: 'role:assign' }),
      overHome: true,
    },
  };
}

export const WORKSPACES = overHome('doorwell-workspaces');
export const GROUPS = overHome('doorwell-groups');
