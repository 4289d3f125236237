import { Injectable } from '@nestjs/common';
import { customAlphabet } from 'nanoid';
import { Mailer } from '../../../core/mail/index.js';
import { RATE_LIMITS } from '../../../core/tenancy/index.js';
import type { User } from '../../../identity/users/index.js';
import {
  type ApiError,
  equalSecrets,
  rateLimited,
  RateLimiter,
  Secrets,
  type Transaction,
} from '../../../platform/index.js';
import type { CredentialContext } from '../credential-context.js';

const randomCode = customAlphabet('0123456789', 6);

/** Six digits by mail. Whoever asks for one stores its hash, and limits the guesses. */
@Injectable()
export class EmailCodesService {
  constructor(
    private readonly mailer: Mailer,
    private readonly secrets: Secrets,
    private readonly limiter: RateLimiter,
  ) {}

  /**
   * Counts one mail against the user's allowance, which all surfaces share.
   * @returns the refusal, once it is used up
   */
  async ration({ appContext }: CredentialContext, user: User): Promise<ApiError | undefined> {
    const { name } = RATE_LIMITS.email_code;
    const { limit, window_seconds } =
      appContext?.settings.rate_limits[name] ?? RATE_LIMITS.email_code;
    if (limit === null || !this.limiter.enabled) return undefined;
    const { used, resetsAt } = await this.limiter.count(`${name}:${user.id}`, window_seconds);
    const retryAfterSeconds = Math.max(1, Math.ceil((resetsAt - Date.now()) / 1000));
    return used > limit ? rateLimited({ retryAfterSeconds, reason: name }) : undefined;
  }

  /** @returns the code's hash */
  async send(
    tx: Transaction,
    context: CredentialContext,
    user: User,
    validMinutes: number,
  ): Promise<string> {
    const code = randomCode();
    await this.mailer.queue(tx, context, user, { kind: 'signInCode', code, validMinutes });
    return this.hashOf(user, code);
  }

  matches(user: User, hash: string | undefined, code: string): boolean {
    return hash !== undefined && equalSecrets(hash, this.hashOf(user, code.replace(/\s/g, '')));
  }

  /** The address is part of it, so that a code dies when the user's email changes. */
  private hashOf({ id, email }: User, code: string): string {
    return this.secrets.keyedHash('email-code', `${id}:${email}:${code}`);
  }
}
