import { Injectable } from '@nestjs/common';
import type { Challenged } from '../../../authentication/sign-in/index.js';
import { type User, UserHooks } from '../../../identity/users/index.js';
import {
  Database,
  HousekeepingService,
  Secrets,
  type Transaction,
} from '../../../platform/index.js';
import type { SsoClient } from '../clients/sso-client.entity.js';
import { PendingCode } from './pending-code.entity.js';

/** Only for tidying up: a challenge has its own, shorter life. */
const KEPT_MS = 3600 * 1000;

const contextOf = (userId: string): string => `launcher-challenge:${userId}`;

/** Keeps a user's latest challenge for the request that brings the code. */
@Injectable()
export class PendingCodesService {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    hooks: UserHooks,
    housekeeping: HousekeepingService,
  ) {
    const forget = (tx: Transaction, user: User): Promise<unknown> =>
      tx.manager.delete(PendingCode, { userId: user.id });
    hooks.register({ revoke: forget, erase: forget });
    housekeeping.expire('launcher_pending_codes', 'expires_at < now()');
  }

  async keep(client: SsoClient, { userId, token }: Challenged): Promise<void> {
    const pending = {
      userId,
      ssoClientId: client.id,
      sealedChallenge: this.secrets.encrypt(token, contextOf(userId)),
      expiresAt: new Date(Date.now() + KEPT_MS),
    };
    await this.database.manager.upsert(PendingCode, pending, ['userId', 'ssoClientId']);
  }

  /** The challenge may have been spent or have expired since. */
  async challengeOf(client: SsoClient, { id: userId }: User): Promise<string | undefined> {
    const key = { userId, ssoClientId: client.id };
    const pending = await this.database.manager.findOneBy(PendingCode, key);
    return pending ? this.secrets.decrypt(pending.sealedChallenge, contextOf(userId)) : undefined;
  }
}
