import { Injectable } from '@nestjs/common';
import { apiKeyTag } from '../../access/api-keys/index.js';
import { OrganizationHooks } from '../../core/tenancy/index.js';
import { clientTag } from '../../identity/clients/index.js';
import { userTag } from '../../identity/users/index.js';

/** For each cache that is not tagged by organization, the ids that a deletion makes stale. */
const CACHED = [
  [apiKeyTag, 'SELECT id FROM api_keys, deletion WHERE application_id = ANY (applications)'],
  [
    clientTag,
    `SELECT id FROM clients, deletion
     WHERE organization_id = organization OR application_id = ANY (applications)`,
  ],
  [
    userTag,
    `SELECT DISTINCT user_id AS id FROM sessions, deletion
     WHERE organization_id = organization AND revoked_at IS NULL AND expires_at > now()`,
  ],
] as const;

/** Makes every node forget the keys, secrets and sessions of an organization that is deleted. */
@Injectable()
export class DeletedCredentialsService {
  constructor(hooks: OrganizationHooks) {
    hooks.beforeDeletion(async (tx, { organizationId, applicationIds }) => {
      for (const [tagOf, query] of CACHED) {
        const rows = await tx.rows<{ id: string }>(
          `WITH deletion (organization, applications) AS (VALUES ($1::uuid, $2::uuid[])) ${query}`,
          [organizationId, applicationIds],
        );
        for (const { id } of rows) tx.invalidate(tagOf(id));
      }
    });
  }
}
