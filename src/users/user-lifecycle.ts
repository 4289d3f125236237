import { Injectable } from '@nestjs/common';
import { Events } from '../events/index.js';
import {
  type Actor,
  Database,
  defineError,
  resourceProtected,
  type Transaction,
} from '../platform/index.js';
import { Configuration } from '../tenancy/index.js';
import { UserHooks } from './user-hooks.js';
import { User, type UserStatus, userTag } from './user.entity.js';
import { userEvent, Users } from './users.js';

export const invalidTransition = defineError(
  409,
  'INVALID_TRANSITION',
  'The current status does not allow this.',
);

const MOVES = {
  suspend: { from: 'active', to: 'suspended', event: 'user.suspended' },
  unsuspend: { from: 'suspended', to: 'active', event: 'user.unsuspended' },
} as const satisfies Record<string, { from: UserStatus; to: UserStatus; event: string }>;

export interface StatusChange {
  action: keyof typeof MOVES;
  organizationId: string;
  userId: string;
  /** Where it happened, for the audit log. */
  applicationId?: string;
  reason?: string | null;
}

/** Changes of status, and deletion. */
@Injectable()
export class UserLifecycle {
  constructor(
    private readonly database: Database,
    private readonly configuration: Configuration,
    private readonly users: Users,
    private readonly hooks: UserHooks,
    private readonly events: Events,
  ) {}

  changeStatus(actor: Actor, change: StatusChange): Promise<User> {
    const { from, to, event } = MOVES[change.action];
    return this.database.transaction(async (tx) => {
      const current = await this.users.lock(tx, change.organizationId, change.userId);
      if (current.status !== from)
        throw invalidTransition({ message: `This user is ${current.status}, not ${from}.` });
      if (to !== 'active') {
        await this.assertUnprotected(tx, current);
        await this.hooks.revoke(tx, current);
      }
      const user = await tx.update(User, current, { status: to });
      tx.invalidate(userTag(user.id));
      const details = { reason: change.reason ?? null };
      await this.events.record(tx, actor, userEvent(event, user, change.applicationId, details));
      return user;
    });
  }

  /** The row stays, so that the id is never taken for a subject of an application's own. */
  async delete(tx: Transaction, actor: Actor, user: User, applicationId?: string): Promise<void> {
    await this.assertUnprotected(tx, user);
    await this.hooks.erase(tx, user);
    await tx.update(User, user, { status: 'archived', deletedAt: new Date() });
    await this.events.record(tx, actor, userEvent('user.deleted', user, applicationId));
  }

  /** A deployment must always keep one operator who can get in. */
  async assertUnprotected(tx: Transaction, user: User): Promise<void> {
    if (user.id === (await this.configuration.read(tx)).super_admin_user_id)
      throw resourceProtected({ message: 'This cannot be done to the first operator.' });
  }
}
