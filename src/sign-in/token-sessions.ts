import { Injectable } from '@nestjs/common';
import type { Actor, Throttle } from '../platform/index.js';
import { AccessTokens, type PresentedToken, RefreshTokens, Sessions } from '../sessions/index.js';
import { RATE_LIMITS, type Tenant } from '../tenancy/index.js';
import { Users, userView } from '../users/index.js';
import { assertMayEnter, tenantDoor } from './door.js';
import type { Outcome, SignedIn } from './outcome.js';
import { meetsTwoFactorPolicy } from './second-factor/policy.js';
import { type ChallengeView, challengeView } from './second-factor/second-factor.dto.js';
import type { AuthView } from './sign-in.dto.js';
import { invalidRefreshToken } from './sign-in.errors.js';

/** The tenant API's sessions, which are held as an access token and a refresh token. */
@Injectable()
export class TokenSessions {
  constructor(
    private readonly accessTokens: AccessTokens,
    private readonly refreshTokens: RefreshTokens,
    private readonly sessions: Sessions,
    private readonly users: Users,
  ) {}

  async present(tenant: Tenant, outcome: Outcome): Promise<AuthView | ChallengeView> {
    return outcome.status === 'signed-in'
      ? this.tokensFor(tenant, outcome)
      : challengeView(outcome);
  }

  async tokensFor(tenant: Tenant, signedIn: Omit<SignedIn, 'status'>): Promise<AuthView> {
    const { user, session, secret, credentialsReset } = signedIn;
    const { token, expiresIn } = await this.accessTokens.issue(tenant, user, session);
    return {
      access_token: token,
      refresh_token: secret,
      token_type: 'Bearer',
      expires_in: expiresIn,
      user: userView(user),
      ...(credentialsReset && { credentials_reset: true }),
    };
  }

  async refresh(
    visitor: Actor,
    tenant: Tenant,
    throttle: Throttle,
    token: string,
  ): Promise<AuthView> {
    const presented = await this.findOwn(tenant, token);
    const user =
      presented && (await this.users.find(tenant.organization.id, presented.session.userId));
    if (!presented || !user) {
      await throttle.spendPerAddress(RATE_LIMITS.refresh);
      throw invalidRefreshToken({ reason: 'unknown token or ended session' });
    }
    const { session } = presented;
    // Nothing may come before a reuse is acted on: a thief could keep the limit used up.
    if (presented.state !== 'reused') {
      await throttle.spend(RATE_LIMITS.refresh, session.id);
      await assertMayEnter(tenantDoor('api', tenant, visitor), user, session.method);
      if (!meetsTwoFactorPolicy(tenant.organization, session))
        throw invalidRefreshToken({ message: 'A second factor is now required. Sign in again.' });
    }
    const secret = await this.refreshTokens.rotate(visitor, presented);
    if (!secret) throw invalidRefreshToken({ reason: 'reused token' });
    return this.tokensFor(tenant, { user, session, secret });
  }

  async logOut(visitor: Actor, tenant: Tenant, token: string): Promise<void> {
    const { session } = (await this.findOwn(tenant, token)) ?? {};
    if (session) await this.sessions.end({ ...visitor, id: session.userId }, session, 'logout');
  }

  private async findOwn(
    { application }: Tenant,
    token: string,
  ): Promise<PresentedToken | undefined> {
    const presented = await this.refreshTokens.inspect(token);
    const isOwn =
      presented?.session.kind === 'api' && presented.session.applicationId === application.id;
    return isOwn ? presented : undefined;
  }
}
