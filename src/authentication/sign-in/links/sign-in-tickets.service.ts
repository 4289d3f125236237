import { Injectable } from '@nestjs/common';
import { UsersService } from '../../../identity/users/index.js';
import { Database } from '../../../platform/index.js';
import { OneTimeTokensService } from '../../credentials/index.js';
import { AdmissionService } from '../admission.service.js';
import type { SignInContext } from '../sign-in-context.js';
import type { Proof, SignInResult } from '../sign-in-result.js';
import { invalidMagicLink, magicLinkExpired } from './link.errors.js';

/** No magic link's token has a dot. */
const PREFIX = 'sso.';
const LIFETIME_SECONDS = 60;

interface Details {
  proof: Omit<Proof, 'user'>;
  credentialsEpoch: number;
}

export const isTicket = (token: string): boolean => token.startsWith(PREFIX);

/**
 * Carries a proof through the browser to an application, which redeems it as it would a magic link.
 * It proves no mailbox.
 */
@Injectable()
export class SignInTicketsService {
  constructor(
    private readonly database: Database,
    private readonly tokens: OneTimeTokensService,
    private readonly users: UsersService,
    private readonly admission: AdmissionService,
  ) {}

  issue(context: SignInContext, { user, ...proof }: Proof): Promise<string> {
    return this.tokens.issue(this.database, context, {
      purpose: 'handover',
      prefix: PREFIX,
      lifetimeSeconds: LIFETIME_SECONDS,
      userId: user.id,
      details: { proof, credentialsEpoch: user.credentialsEpoch } satisfies Details,
    });
  }

  async redeem(context: SignInContext, token: string): Promise<SignInResult> {
    const stored = await this.tokens.find<Details>(context, ['handover'], token);
    if (stored?.isExpired) throw magicLinkExpired();
    if (!stored?.userId || !(await this.tokens.spend(this.database, stored)))
      throw invalidMagicLink();
    const user = await this.users.find(stored.organizationId, stored.userId);
    if (user?.credentialsEpoch !== stored.details.credentialsEpoch)
      throw invalidMagicLink({ reason: 'access was revoked during the sign-in' });
    return this.admission.admit(context, { ...stored.details.proof, user });
  }
}
