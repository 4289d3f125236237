import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, In, IsNull, MoreThan } from 'typeorm';
import { Events } from '../../events/index.js';
import { Database, defineError, isUuid } from '../../platform/index.js';
import { Session, Sessions } from '../../sessions/index.js';
import { type User, userEvent, UserHooks } from '../../users/index.js';
import { type Account, Accounts } from '../account.js';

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
export class AccountSessions {
  constructor(
    private readonly database: Database,
    private readonly accounts: Accounts,
    private readonly sessions: Sessions,
    private readonly hooks: UserHooks,
    private readonly events: Events,
  ) {}

  list({ user }: Account): Promise<Session[]> {
    return this.database.manager.find(Session, {
      where: liveSignInsOf(user),
      order: { createdAt: 'DESC' },
      take: MAX_LISTED,
    });
  }

  async end({ door, user }: Account, id: string): Promise<void> {
    const session =
      isUuid(id) &&
      (await this.database.manager.findOneBy(Session, { ...liveSignInsOf(user), id }));
    if (!session) throw sessionNotFound();
    await this.sessions.end(door.visitor, session, 'revoked');
  }

  /**
   * Also ends grants, challenges and open links.
   * @returns how many sessions ended
   */
  endAll(account: Account, options: { keepCurrent?: boolean } = {}): Promise<number> {
    const { visitor, tenant } = account.door;
    const keepSessionId = options.keepCurrent ? account.session?.id : undefined;
    return this.accounts.change(account, async (tx, user) => {
      const count =
        (await tx.manager.countBy(Session, liveSignInsOf(user))) - (keepSessionId ? 1 : 0);
      await this.hooks.revoke(tx, user, { keepSessionId });
      await this.events.record(
        tx,
        visitor,
        userEvent('user.sessions_ended', user, tenant?.application.id, { count }),
      );
      return count;
    });
  }
}
