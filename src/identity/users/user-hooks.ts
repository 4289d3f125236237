import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../platform/index.js';
import { User, userTag } from './user.entity.js';

export interface Revocation {
  /** The session that asked for it, such as the one that changed the password. */
  keepSessionId?: string;
}

/** What a module does about its own data for a user. It runs in the caller's transaction. */
export interface UserHook {
  /** End whatever lets the user in without signing in again: sessions, grants, codes, links. */
  revoke?(tx: Transaction, user: User, revocation: Revocation): Promise<unknown>;
  /** Remove the ways that the user signs in, because someone else may have set them up. */
  dropCredentials?(tx: Transaction, user: User): Promise<unknown>;
  /** Remove everything else that is held for the user. */
  erase?(tx: Transaction, user: User): Promise<unknown>;
}

/** How a module reaches those above it. Each step includes the ones before it. */
@Injectable()
export class UserHooks {
  private readonly hooks: UserHook[] = [];

  register(hook: UserHook): void {
    this.hooks.push(hook);
  }

  /** @returns the user with the new epoch, for a caller that goes on to sign them in */
  async revoke(tx: Transaction, user: User, revocation: Revocation = {}): Promise<User> {
    // This takes the row lock that a sign-in also takes: that one either commits first, and its
    // session is ended below, or comes second and finds its epoch gone.
    await tx.execute('UPDATE users SET credentials_epoch = credentials_epoch + 1 WHERE id = $1', [
      user.id,
    ]);
    tx.invalidate(userTag(user.id));
    for (const hook of this.hooks) await hook.revoke?.(tx, user, revocation);
    return tx.manager.findOneByOrFail(User, { id: user.id });
  }

  async dropCredentials(tx: Transaction, user: User): Promise<User> {
    const revoked = await this.revoke(tx, user);
    for (const hook of this.hooks) await hook.dropCredentials?.(tx, user);
    return revoked;
  }

  async erase(tx: Transaction, user: User): Promise<void> {
    await this.dropCredentials(tx, user);
    for (const hook of this.hooks) await hook.erase?.(tx, user);
  }
}
