import { Injectable } from '@nestjs/common';
import { type DomainEvent, EventsService, type EventType } from '../../../core/events/index.js';
import { Mailer } from '../../../core/mail/index.js';
import { Organization, type TwoFactorPolicy } from '../../../core/tenancy/index.js';
import { User, UserHooks, UsersService } from '../../../identity/users/index.js';
import {
  Database,
  HousekeepingService,
  type PreparedStatement,
  type Sql,
  type Transaction,
} from '../../../platform/index.js';
import type { CredentialContext } from '../credential-context.js';
import { BackupCodesService } from './backup-codes.service.js';
import { Factor, FACTOR_TYPES, type FactorType } from './factor.entity.js';
import { factorNotEnabled, factorRequired } from './factor.errors.js';

/** The factors that a user may set up to meet each policy. */
export const FACTORS_ACCEPTED: Record<TwoFactorPolicy, readonly FactorType[]> = {
  optional: FACTOR_TYPES,
  required_any: FACTOR_TYPES,
  required_totp: ['totp'],
  required_email: ['email'],
};

export function hasAcceptedFactor(policy: TwoFactorPolicy, factors: readonly Factor[]): boolean {
  return factors.some(({ type }) => FACTORS_ACCEPTED[policy].includes(type));
}

/** Whether removing this one of a user's factors would leave them short of the policy. */
export function isFactorRequired(
  policy: TwoFactorPolicy,
  factors: readonly Factor[],
  type: FactorType,
): boolean {
  if (policy === 'optional' || !FACTORS_ACCEPTED[policy].includes(type)) return false;
  const rest = factors.filter((factor) => factor.type !== type);
  return !hasAcceptedFactor(policy, rest);
}

export function assertRemovable(
  { twoFactorPolicy }: Organization,
  factors: readonly Factor[],
  type: FactorType,
): void {
  if (!factors.some((factor) => factor.type === type)) throw factorNotEnabled();
  if (isFactorRequired(twoFactorPolicy, factors, type)) throw factorRequired();
}

/** A user's confirmed second factors. Whoever changes them holds the user's lock. */
@Injectable()
export class FactorsService {
  private readonly verifiedOfUser: PreparedStatement;

  constructor(
    private readonly database: Database,
    private readonly users: UsersService,
    private readonly backupCodes: BackupCodesService,
    private readonly hooks: UserHooks,
    private readonly events: EventsService,
    private readonly mailer: Mailer,
    housekeeping: HousekeepingService,
  ) {
    this.verifiedOfUser = {
      name: 'factors-of-user',
      text: `${database.selectFrom(Factor)} WHERE user_id = $1 AND verified_at IS NOT NULL ORDER BY type DESC`,
    };
    hooks.register({ dropCredentials: (tx, user) => this.dropAll(tx, user) });
    housekeeping.expire('factors', `verified_at IS NULL AND created_at < now() - interval '1 day'`);
  }

  /** The primary one first: TOTP, if the user has it. */
  async of(user: User, sql: Sql = this.database): Promise<Factor[]> {
    const rows = await (sql === this.database
      ? this.database.lookUpAll(this.verifiedOfUser, [user.id])
      : sql.rows(this.verifiedOfUser, [user.id]));
    return rows.map((row) => Object.assign(new Factor(), row));
  }

  async noteUse(tx: Transaction, factor: Factor): Promise<void> {
    await tx.update(Factor, factor, { lastUsedAt: new Date() });
  }

  async remove(
    tx: Transaction,
    context: CredentialContext,
    user: User,
    type: FactorType,
  ): Promise<void> {
    const factors = await this.of(user, tx);
    assertRemovable(context.organization, factors, type);

    await tx.manager.delete(Factor, { userId: user.id, type });
    if (factors.length === 1) await this.backupCodes.drop(tx, user);
    await this.events.record(tx, context.visitor, factorEvent('mfa.disabled', context, user, type));
    await this.mailer.queue(tx, context, user, { kind: 'secondFactorRemoved' });
  }

  /** Removes them all, whatever the policy: one that asks for a factor does so at the next sign-in. */
  async disable(tx: Transaction, context: CredentialContext, user: User): Promise<void> {
    for (const { type } of await this.of(user, tx))
      await this.events.record(
        tx,
        context.visitor,
        factorEvent('mfa.disabled', context, user, type),
      );
    await this.dropAll(tx, user);
    await this.mailer.queue(tx, context, user, { kind: 'secondFactorRemoved' });
  }

  /**
   * For a user who has lost their factors: removes them all, signs the user out everywhere, and
   * makes their next sign-in set up a new one, whatever the policy.
   */
  async reset(tx: Transaction, context: CredentialContext, user: User): Promise<void> {
    await this.hooks.revoke(tx, user);
    await this.disable(tx, context, user);
    await this.users.setMustEnrollFactor(tx, user, true);
    await this.events.record(tx, context.visitor, factorEvent('mfa.reset', context, user));
  }

  async regenerateBackupCodes(
    tx: Transaction,
    context: CredentialContext,
    user: User,
  ): Promise<string[]> {
    if ((await this.of(user, tx)).length === 0)
      throw factorNotEnabled({ message: 'Backup codes need a second factor.' });
    await this.events.record(
      tx,
      context.visitor,
      factorEvent('mfa.backup_codes_regenerated', context, user),
    );
    await this.mailer.queue(tx, context, user, { kind: 'backupCodesReplaced' });
    return this.backupCodes.issue(tx, user);
  }

  private async dropAll(tx: Transaction, user: User): Promise<void> {
    await tx.manager.delete(Factor, { userId: user.id });
    await this.backupCodes.drop(tx, user);
  }
}

export function factorEvent(
  type: EventType,
  { appContext }: CredentialContext,
  user: User,
  method?: FactorType,
): DomainEvent {
  return {
    type,
    organizationId: user.organizationId,
    applicationId: appContext?.application.id,
    userId: user.id,
    data: { user_id: user.id, method },
  };
}
