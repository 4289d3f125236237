import { resourceProtected } from '../../platform/index.js';
import type { OperatorRights } from '../routing/index.js';
import type { Organization } from './organizations/organization.entity.js';

/** Whoever writes to the admin organization or its application can make themselves anything. */
export function assertMayWriteTo(organization: Organization, rights: OperatorRights): void {
  if (organization.isAdmin && !rights.isSuperAdmin) {
    throw resourceProtected({ message: 'Only a super-admin may change Doorwell itself.' });
  }
}

/** Without its own organization and application, nobody could sign in to bring them back. */
export function assertMayLeaveService(home: Organization): void {
  if (home.isAdmin) throw resourceProtected({ message: 'Doorwell itself always stays active.' });
}
