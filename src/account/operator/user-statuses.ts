import { Injectable } from '@nestjs/common';
import { Lockouts, passwordOf } from '../../credentials/index.js';
import { Events } from '../../events/index.js';
import { type StatusAction, type User, userEvent, UserLifecycle } from '../../users/index.js';
import { type Account, Accounts } from '../account.js';
import type { ManagedAccount } from './operator-account.js';

/** The operator's status actions. `UserLifecycle` knows which moves there are. */
@Injectable()
export class UserStatuses {
  constructor(
    private readonly accounts: Accounts,
    private readonly lifecycle: UserLifecycle,
    private readonly lockouts: Lockouts,
    private readonly events: Events,
  ) {}

  move(account: Account, action: StatusAction, reason?: string | null): Promise<User> {
    return this.accounts.change(account, (tx, user) =>
      this.lifecycle.move(tx, account.door.visitor, user, { action, reason }),
    );
  }

  activate(account: ManagedAccount): Promise<User> {
    const liftsSuspension = account.isUnderOrganization && account.user.status === 'suspended';
    return this.move(account, liftsSuspension ? 'unsuspend' : 'reactivate');
  }

  /** Lifts an operator's lock, or the one that wrong passwords put on an active user. */
  unlock(account: Account): Promise<User> {
    const actor = account.door.visitor;
    return this.accounts.change(account, async (tx, user) => {
      const isThrottled =
        user.status === 'active' && (await this.lockouts.lockedUntil(passwordOf(user), tx));
      await this.lockouts.liftAll(tx, user);
      if (!isThrottled) return this.lifecycle.move(tx, actor, user, { action: 'unlock' });
      await this.events.record(tx, actor, userEvent('user.unlocked', user));
      return user;
    });
  }
}
