import { Injectable } from '@nestjs/common';
import { Passwords } from '../../credentials/index.js';
import { invalidField, type Throttle } from '../../platform/index.js';
import { EmailVerification, PasswordChanges } from '../../sign-in/index.js';
import { RATE_LIMITS } from '../../tenancy/index.js';
import { UserLifecycle } from '../../users/index.js';
import { type Account, Accounts, assertRecentSignIn } from '../account.js';
import type { ChangePasswordInput } from './account-settings.dto.js';

@Injectable()
export class AccountSettings {
  constructor(
    private readonly accounts: Accounts,
    private readonly passwords: Passwords,
    private readonly passwordChanges: PasswordChanges,
    private readonly verification: EmailVerification,
    private readonly lifecycle: UserLifecycle,
  ) {}

  async changePassword(account: Account, input: ChangePasswordInput): Promise<void> {
    await this.accounts.assertPassword(account, input.current_password, 'current_password');
    const hash = await this.passwords.hashNew(
      input.new_password,
      account.user.email,
      'new_password',
    );
    await this.accounts.change(account, (tx, user) =>
      this.passwordChanges.replace(tx, account.door, user, hash, {
        keepSessionId: account.session?.id,
      }),
    );
  }

  async changeEmail(account: Account, throttle: Throttle, email: string): Promise<void> {
    assertRecentSignIn(account);
    if (email === account.user.email) throw invalidField('email', 'is the current address');
    await throttle.spend(RATE_LIMITS.email_change, account.user.id);
    await this.accounts.change(account, (tx, user) =>
      this.verification.requestChange(tx, account.door, user, email),
    );
  }

  async delete(account: Account): Promise<void> {
    assertRecentSignIn(account);
    const { visitor, tenant } = account.door;
    await this.accounts.change(account, (tx, user) =>
      this.lifecycle.delete(tx, visitor, user, tenant?.application.id),
    );
  }
}
