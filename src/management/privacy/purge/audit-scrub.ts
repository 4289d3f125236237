import type { User } from '../../../identity/users/index.js';
import type { Transaction } from '../../../platform/index.js';
import type { Traces } from './traces.js';

/** A list of what stays, so that a field which some event gains later is stripped by default. */
const IMPERSONAL_FIELDS = [
  'claim_id',
  'claim_name',
  'client_id',
  'connection_id',
  'count',
  'invitation_id',
  'key',
  'method',
  'provider',
  'role_id',
  'role_name',
  'roles',
  'scope',
  'scopes',
  'session_id',
  'team_id',
  'user_id',
];

/** Every entry stays, with what happened and when. What identifies the person goes. */
export async function scrubAuditLog(tx: Transaction, user: User, { ips }: Traces): Promise<void> {
  // The address of an operator or a back end that acted on the user is not the user's.
  await tx.execute(
    `UPDATE audit_entries SET
       ip_address = CASE WHEN actor_id IS NOT NULL THEN ip_address END,
       metadata = (SELECT coalesce(jsonb_object_agg(key, value), '{}')
                   FROM jsonb_each(metadata) WHERE key = ANY ($2))
     WHERE user_id = $1`,
    [user.id, IMPERSONAL_FIELDS],
  );
  // A sign-in with a mistyped email names nobody, and is known by where it came from alone.
  await tx.execute(
    `UPDATE audit_entries SET ip_address = NULL
     WHERE actor_id = $1 OR (
       actor_id IS NULL AND user_id IS NULL AND organization_id = $2 AND ip_address = ANY ($3))`,
    [user.id, user.organizationId, ips],
  );
}
