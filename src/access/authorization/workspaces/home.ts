import type { Organization } from '../../../core/tenancy/index.js';

/**
 * The organization that workspaces and groups belong to, with the application through whose API
 * they are reached. An `AppContext` is one. A manifest comes through none.
 */
export interface Home {
  organization: Organization;
  ids: { organizationId: string; applicationId: string | null };
}

export function homeOf(organization: Organization): Home {
  return { organization, ids: { organizationId: organization.id, applicationId: null } };
}
