import { Injectable } from '@nestjs/common';
import {
  type Findings,
  type Traces,
  tracesIn,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Sql, Transaction } from '../../platform/index.js';

/** A deletion keeps these, so that running a file again does not bring the account back. */
@Injectable()
export class ImportUserData implements UserHook {
  constructor(hooks: UserHooks) {
    hooks.register(this);
  }

  async survey(sql: Sql, user: User): Promise<Findings> {
    return {
      addresses: await tracesIn(sql, 'SELECT email FROM imported_users WHERE user_id = $1', user),
    };
  }

  async purge(tx: Transaction, { id, organizationId }: User, { addresses }: Traces): Promise<void> {
    await tx.execute('DELETE FROM imported_users WHERE user_id = $1', [id]);
    await tx.execute(
      `UPDATE user_import_errors SET email = NULL FROM user_imports
     WHERE id = import_id AND organization_id = $1 AND email = ANY ($2)`,
      [organizationId, addresses],
    );
  }
}
