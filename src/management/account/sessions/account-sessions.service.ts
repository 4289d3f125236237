import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, In, IsNull, MoreThan } from 'typeorm';
import { Session, SessionsService } from '../../../authentication/sessions/index.js';
import { EventsService } from '../../../core/events/index.js';
import { type User, userEvent, UserHooks } from '../../../identity/users/index.js';
import { Database, defineError, isUuid } from '../../../platform/index.js';
import { type Account, AccountService } from '../account.service.js';

export const sessionNotFound = defineError(404, 'SESSION_NOT_FOUND', 'There is no such session.');

/** A script that signs in for every call would otherwise make the list as long as it likes. */
const MAX_LISTED = 1000;

function liveSignInsOf(user: User): FindOptionsWhere<Session> {
  return {
    userId: user.id,
    kind: In(['api', 'browser', 'dashboard']),
    revokedAt: IsNull(),
    expiresAt: MoreThan(new Date()),
  };
}

/** Where a user is signed in, across all of their organization's applications. */
@Injectable()
export class AccountSessionsService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountService,
    private readonly sessions: SessionsService,
    private readonly hooks: UserHooks,
    private readonly events: EventsService,
  ) {}

  list({ user }: Account): Promise<Session[]> {
    return this.database.manager.find(Session, {
      where: liveSignInsOf(user),
      order: { createdAt: 'DESC' },
      take: MAX_LISTED,
    });
  }

  async end({ context, user }: Account, id: string): Promise<void> {
    const session =
      isUuid(id) &&
      (await this.database.manager.findOneBy(Session, { ...liveSignInsOf(user), id }));
    if (!session) throw sessionNotFound();
    await this.sessions.end(context.visitor, session, 'revoked');
  }

  /**
   * Also ends grants, challenges and open links.
   * @returns how many sessions ended
   */
  endAll(account: Account, options: { keepCurrent?: boolean } = {}): Promise<number> {
    const { visitor, appContext } = account.context;
    const keepSessionId = options.keepCurrent ? account.session?.id : undefined;
    return this.accounts.change(account, async (tx, user) => {
      const count =
        (await tx.manager.countBy(Session, liveSignInsOf(user))) - (keepSessionId ? 1 : 0);
      await this.hooks.revoke(tx, user, { keepSessionId });
      await this.events.record(
        tx,
        visitor,
        userEvent('user.sessions_ended', user, appContext?.application.id, { count }),
      );
      return count;
    });
  }
}
