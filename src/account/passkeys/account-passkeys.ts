import { Injectable } from '@nestjs/common';
import {
  type CreationOptionsView,
  type NewPasskeyInput,
  type Passkey,
  PasskeyRegistration,
  Passkeys,
} from '../../credentials/index.js';
import { assertDoorOpen } from '../../sign-in/index.js';
import { type Account, Accounts, assertRecentSignIn } from '../account.js';

/** A signed-in user's own passkeys. */
@Injectable()
export class AccountPasskeys {
  constructor(
    private readonly accounts: Accounts,
    private readonly passkeys: Passkeys,
    private readonly registration: PasskeyRegistration,
  ) {}

  list({ user }: Account): Promise<Passkey[]> {
    return this.passkeys.of(user);
  }

  async options(account: Account): Promise<CreationOptionsView> {
    assertMayAddPasskey(account);
    return this.registration.options(account.door, account.user);
  }

  async add(account: Account, input: NewPasskeyInput): Promise<Passkey> {
    assertMayAddPasskey(account);
    const verified = await this.registration.verify(account.door, account.user, input);
    return this.accounts.change(account, (tx, user) =>
      this.passkeys.add(tx, account.door, user, verified),
    );
  }

  rename(account: Account, id: string, name: string | null | undefined): Promise<Passkey> {
    return this.accounts.change(account, (tx, user) =>
      this.passkeys.rename(tx, account.door, user, id, name),
    );
  }

  remove(account: Account, id: string): Promise<void> {
    return this.accounts.change(account, (tx, user) =>
      this.passkeys.remove(tx, account.door, user, id),
    );
  }
}

export function assertMayAddPasskey(account: Account): void {
  assertDoorOpen(account.door, 'passkey');
  assertRecentSignIn(account);
}
