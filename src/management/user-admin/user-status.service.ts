import { Injectable } from '@nestjs/common';
import { LockoutsService, passwordOf } from '../../authentication/credentials/index.js';
import { EventsService } from '../../core/events/index.js';
import {
  type StatusAction,
  type User,
  userEvent,
  UserLifecycleService,
} from '../../identity/users/index.js';
import { type Account, AccountService } from '../account/index.js';
import type { ManagedAccount } from './managed-account-pipe.service.js';

/** The operator's status actions. `UserLifecycleService` knows which moves there are. */
@Injectable()
export class UserStatusService {
  constructor(
    private readonly accounts: AccountService,
    private readonly lifecycle: UserLifecycleService,
    private readonly lockouts: LockoutsService,
    private readonly events: EventsService,
  ) {}

  move(account: Account, action: StatusAction, reason?: string | null): Promise<User> {
    return this.accounts.change(account, (tx, user) =>
      this.lifecycle.move(tx, account.context.visitor, user, { action, reason }),
    );
  }

  activate(account: ManagedAccount): Promise<User> {
    const liftsSuspension = account.isUnderOrganization && account.user.status === 'suspended';
    return this.move(account, liftsSuspension ? 'unsuspend' : 'reactivate');
  }

  /** Lifts an operator's lock, or the one that wrong passwords put on an active user. */
  unlock(account: Account): Promise<User> {
    const actor = account.context.visitor;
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
