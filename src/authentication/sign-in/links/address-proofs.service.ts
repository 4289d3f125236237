import { Injectable } from '@nestjs/common';
import { EventsService } from '../../../core/events/index.js';
import { Mailer } from '../../../core/mail/index.js';
import { type User, userEvent, UserHooks, UsersService } from '../../../identity/users/index.js';
import type { Transaction } from '../../../platform/index.js';
import type { SignInContext } from '../sign-in-context.js';

export interface ProvenAddress {
  user: User;
  credentialsReset: boolean;
}

/** For every way in that proves a mailbox and nothing else about the account. */
@Injectable()
export class AddressProofsService {
  constructor(
    private readonly users: UsersService,
    private readonly hooks: UserHooks,
    private readonly events: EventsService,
    private readonly mailer: Mailer,
  ) {}

  /**
   * Anyone can register someone else's address and wait for its owner to arrive. So the first proof
   * of a self-registered address drops whatever was set up before it. The caller holds the lock.
   */
  async accept(tx: Transaction, context: SignInContext, locked: User): Promise<ProvenAddress> {
    const actor = { ...context.visitor, id: locked.id };
    const applicationId = context.appContext?.application.id;
    const credentialsReset = locked.selfRegistered && !locked.emailVerifiedAt;
    let user = locked;
    if (credentialsReset) {
      user = await this.hooks.dropCredentials(tx, user);
      await this.events.record(tx, actor, userEvent('user.credentials_reset', user, applicationId));
      await this.mailer.queue(tx, context, user, { kind: 'credentialsReset' });
    }
    return {
      user: await this.users.markVerified(tx, actor, user, applicationId),
      credentialsReset,
    };
  }
}
