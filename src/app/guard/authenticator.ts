import { type ExecutionContext, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { API_KEY_PREFIX } from '../../access/api-keys/index.js';
import type { Caller } from '../../core/routing/index.js';
import { RATE_LIMITS } from '../../core/tenancy/index.js';
import { bearerOf, headerOf, requestOf } from '../../platform/index.js';
import { looksLikeOAuthToken } from '../../sso/oidc/index.js';
import { AccessTokenStrategy } from './strategies/access-token.strategy.js';
import { ApiKeyStrategy } from './strategies/api-key.strategy.js';
import { DashboardSessionStrategy } from './strategies/dashboard-session.strategy.js';
import { OperatorTokenStrategy } from './strategies/operator-token.strategy.js';
import { StrategyGuard } from './strategy.guard.js';

type CredentialKind = 'accessToken' | 'apiKey' | 'dashboardSession' | 'operatorToken';

/** Who is calling. One strategy is tried: a bad credential never falls back to another. */
@Injectable()
export class Authenticator implements OnApplicationShutdown {
  private readonly guards: Record<CredentialKind, StrategyGuard>;

  constructor(
    accessToken: AccessTokenStrategy,
    apiKey: ApiKeyStrategy,
    dashboardSession: DashboardSessionStrategy,
    operatorToken: OperatorTokenStrategy,
  ) {
    this.guards = {
      accessToken: new StrategyGuard(accessToken),
      apiKey: new StrategyGuard(apiKey),
      dashboardSession: new StrategyGuard(dashboardSession),
      operatorToken: new StrategyGuard(operatorToken),
    };
  }

  /**
   * Sets `request.caller`, and returns it.
   * @param isHot asks the same strategy without Passport's dispatch, which a check cannot afford
   */
  async authenticate(context: ExecutionContext, isHot: boolean = false): Promise<Caller> {
    const request = requestOf(context);
    try {
      const guard = this.guards[credentialKindOf(request)];
      if (isHot) request.caller = await guard.strategy.validate(request);
      else await guard.canActivate(context);
      return request.caller;
    } catch (error) {
      await request.throttle.spendPerAddress(RATE_LIMITS.unauthenticated);
      throw error;
    }
  }

  onApplicationShutdown(): void {
    for (const guard of Object.values(this.guards)) guard.unregister();
  }
}

function credentialKindOf(request: FastifyRequest): CredentialKind {
  const bearer = bearerOf(request);
  if (!bearer) return headerOf(request, 'x-api-key') ? 'apiKey' : 'dashboardSession';
  if (bearer.startsWith(API_KEY_PREFIX)) return 'apiKey';
  return looksLikeOAuthToken(bearer) ? 'operatorToken' : 'accessToken';
}
