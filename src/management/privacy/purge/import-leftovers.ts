import type { User } from '../../../identity/users/index.js';
import type { Transaction } from '../../../platform/index.js';
import type { Traces } from './traces.js';

/** A deletion keeps these, so that running a file again does not bring the account back. */
export async function eraseImportLeftovers(
  tx: Transaction,
  { id, organizationId }: User,
  { addresses }: Traces,
): Promise<void> {
  await tx.execute('DELETE FROM imported_users WHERE user_id = $1', [id]);
  await tx.execute(
    `UPDATE user_import_errors SET email = NULL FROM user_imports
     WHERE id = import_id AND organization_id = $1 AND email = ANY ($2)`,
    [organizationId, addresses],
  );
}
