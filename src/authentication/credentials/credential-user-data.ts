import { Injectable } from '@nestjs/common';
import {
  type Findings,
  type Traces,
  User,
  type UserHook,
  UserHooks,
} from '../../identity/users/index.js';
import { Database, Sql, Transaction } from '../../platform/index.js';
import { BackupCode } from './factors/backup-code.entity.js';
import { Factor } from './factors/factor.entity.js';
import { LockoutsService } from './lockouts/lockouts.service.js';
import { OneTimeToken } from './one-time-tokens/one-time-token.entity.js';
import { FactorRecord, PasskeyRecord } from './user-records.dto.js';

const FACTORS = `
  SELECT id, type, label, verified_at, last_used_at
  FROM factors WHERE user_id = $1 AND verified_at IS NOT NULL ORDER BY type DESC`;

const PASSKEYS = `
  SELECT id, name, rp_id, last_used_at, created_at
  FROM passkeys WHERE user_id = $1 ORDER BY created_at DESC`;

/** What a user's credentials tell about them. An export names its columns, so no secret comes along. */
@Injectable()
export class CredentialUserData implements UserHook {
  constructor(
    private readonly database: Database,
    private readonly lockouts: LockoutsService,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  factors({ id }: User): Promise<FactorRecord[]> {
    return this.database.rows(FACTORS, [id]);
  }

  passkeys({ id }: User): Promise<PasskeyRecord[]> {
    return this.database.rows(PASSKEYS, [id]);
  }

  async survey({ manager }: Sql, { id: userId }: User): Promise<Findings> {
    const factors = await manager.countBy(Factor, { userId });
    const backupCodes = await manager.countBy(BackupCode, { userId });
    const tokens = await manager.countBy(OneTimeToken, { userId });
    return { counts: { tokens, two_factor: factors + backupCodes } };
  }

  /** Links and lockouts are mostly held under an address, and not under an account. */
  async purge(
    tx: Transaction,
    { id: userId, organizationId, username }: User,
    { addresses }: Traces,
  ): Promise<void> {
    await tx.execute(
      'DELETE FROM one_time_tokens WHERE user_id IS NULL AND organization_id = $1 AND email = ANY ($2)',
      [organizationId, addresses],
    );
    for (const email of addresses)
      for (const kind of ['password', 'mailbox'] as const)
        await this.lockouts.lift(tx, { kind, organizationId, email, username });
    for (const kind of ['second-factor', 'factor-setup'] as const)
      await this.lockouts.lift(tx, { kind, userId });
  }
}
