import { Injectable } from '@nestjs/common';
import { EventsService } from '../../../core/events/index.js';
import { Mailer } from '../../../core/mail/index.js';
import { RATE_LIMITS } from '../../../core/tenancy/index.js';
import { type User, userEvent, UsersService } from '../../../identity/users/index.js';
import { Database, type Throttle, type Transaction } from '../../../platform/index.js';
import { OneTimeTokensService } from '../../credentials/index.js';
import type { SignInContext } from '../sign-in-context.js';
import { invalidVerificationToken } from './link.errors.js';
import { MailedLinksService } from './mailed-links.service.js';

/** Confirms the address that a user registered with, or one that they want to move to. */
@Injectable()
export class EmailVerificationService {
  constructor(
    private readonly database: Database,
    private readonly users: UsersService,
    private readonly links: MailedLinksService,
    private readonly tokens: OneTimeTokensService,
    private readonly events: EventsService,
    private readonly mailer: Mailer,
  ) {}

  async resend(context: SignInContext, throttle: Throttle, email: string): Promise<void> {
    await throttle.spend(RATE_LIMITS.email_resend, email);
    await this.links.request(context, { purpose: 'verify_email', email });
  }

  /** Goes the same way if the address is taken, except that no link arrives there. */
  async requestChange(
    tx: Transaction,
    context: SignInContext,
    user: User,
    email: string,
  ): Promise<void> {
    await this.links.send(tx, context, { purpose: 'change_email', email, user });
    await this.mailer.queue(tx, context, user, { kind: 'emailChangeRequested', newEmail: email });
    await this.events.record(
      tx,
      context.visitor,
      // Once the link is void, only this leads a purge to the mail that went to the new address.
      userEvent('user.email_change_requested', user, context.appContext?.application.id, {
        new_email: email,
      }),
    );
  }

  async verify(context: SignInContext, token: string): Promise<User> {
    const link = await this.links.get(context, ['verify_email', 'change_email'], token);
    const applicationId = context.appContext?.application.id;
    return this.database.transaction(async (tx) => {
      const user = await this.links.spend(tx, link);
      if (!user) throw invalidVerificationToken({ reason: 'no such account' });
      const actor = { ...context.visitor, id: user.id };
      if (link.purpose === 'verify_email')
        return this.users.markVerified(tx, actor, user, applicationId);

      await this.tokens.voidAll(tx, user); // what lies in the old mailbox must not work any more
      const changes = { email: link.email, emailVerifiedAt: new Date() };
      return this.users.update(tx, actor, user, changes, applicationId);
    });
  }
}
