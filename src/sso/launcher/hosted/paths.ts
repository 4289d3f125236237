import type { Organization } from '../../../core/tenancy/index.js';
import type { SsoClient } from '../clients/sso-client.entity.js';

/** Under the organization's slug, because the session's cookie is sent nowhere else. */
export const appsPath = ({ slug }: Organization): string => `/${slug}/apps`;

export const landingPath = (organization: Organization, { id }: SsoClient): string =>
  `${appsPath(organization)}/${id}/landing`;
