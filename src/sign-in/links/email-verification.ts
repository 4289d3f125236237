import { Injectable } from '@nestjs/common';
import { OneTimeTokens } from '../../credentials/index.js';
import { Events } from '../../events/index.js';
import { Mailer } from '../../mail/index.js';
import { Database, type Throttle, type Transaction } from '../../platform/index.js';
import { RATE_LIMITS } from '../../tenancy/index.js';
import { type User, userEvent, Users } from '../../users/index.js';
import type { Door } from '../door.js';
import { invalidVerificationToken } from './link.errors.js';
import { MailedLinks } from './mailed-links.js';

/** Confirms the address that a user registered with, or one that they want to move to. */
@Injectable()
export class EmailVerification {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly links: MailedLinks,
    private readonly tokens: OneTimeTokens,
    private readonly events: Events,
    private readonly mailer: Mailer,
  ) {}

  async resend(door: Door, throttle: Throttle, email: string): Promise<void> {
    await throttle.spend(RATE_LIMITS.email_resend, email);
    await this.links.request(door, { purpose: 'verify_email', email });
  }

  /** Goes the same way if the address is taken, except that no link arrives there. */
  async requestChange(tx: Transaction, door: Door, user: User, email: string): Promise<void> {
    await this.links.send(tx, door, { purpose: 'change_email', email, user });
    await this.mailer.queue(tx, door, user, { kind: 'emailChangeRequested', newEmail: email });
    await this.events.record(
      tx,
      door.visitor,
      // Once the link is void, only this leads a purge to the mail that went to the new address.
      userEvent('user.email_change_requested', user, door.tenant?.application.id, {
        new_email: email,
      }),
    );
  }

  async verify(door: Door, token: string): Promise<User> {
    const link = await this.links.get(door, ['verify_email', 'change_email'], token);
    const applicationId = door.tenant?.application.id;
    return this.database.transaction(async (tx) => {
      const user = await this.links.spend(tx, link);
      if (!user) throw invalidVerificationToken({ reason: 'no such account' });
      const actor = { ...door.visitor, id: user.id };
      if (link.purpose === 'verify_email')
        return this.users.markVerified(tx, actor, user, applicationId);

      await this.tokens.voidAll(tx, user); // what lies in the old mailbox must not work any more
      const changes = { email: link.email, emailVerifiedAt: new Date() };
      return this.users.update(tx, actor, user, changes, applicationId);
    });
  }
}
