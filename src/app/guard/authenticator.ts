import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Strategy } from 'passport';
import { API_KEY_PREFIX } from '../../access/api-keys/index.js';
import { tokenInvalid } from '../../authentication/sessions/index.js';
import type { Caller } from '../../core/routing/index.js';
import { RATE_LIMITS } from '../../core/tenancy/index.js';
import { bearerOf, headerOf } from '../../platform/index.js';
import { looksLikeOAuthToken } from '../../sso/oidc/index.js';
import { AccessTokenStrategy } from './strategies/access-token.strategy.js';
import { ApiKeyStrategy } from './strategies/api-key.strategy.js';
import { DashboardSessionStrategy } from './strategies/dashboard-session.strategy.js';
import { OperatorTokenStrategy } from './strategies/operator-token.strategy.js';

interface Running {
  authenticate(request: FastifyRequest): void;
  success(caller: Caller): void;
  fail(): void;
  error(error: Error): void;
}

/** Who is calling. One strategy is tried: a bad credential never falls back to another. */
@Injectable()
export class Authenticator {
  constructor(
    private readonly accessToken: AccessTokenStrategy,
    private readonly apiKey: ApiKeyStrategy,
    private readonly dashboardSession: DashboardSessionStrategy,
    private readonly operatorToken: OperatorTokenStrategy,
  ) {}

  async authenticate(request: FastifyRequest): Promise<Caller> {
    try {
      return await run(this.strategyFor(request), request);
    } catch (error) {
      await request.throttle.spendPerAddress(RATE_LIMITS.unauthenticated);
      throw error;
    }
  }

  private strategyFor(request: FastifyRequest): Strategy {
    const bearer = bearerOf(request);
    if (!bearer) return headerOf(request, 'x-api-key') ? this.apiKey : this.dashboardSession;
    if (bearer.startsWith(API_KEY_PREFIX)) return this.apiKey;
    return looksLikeOAuthToken(bearer) ? this.operatorToken : this.accessToken;
  }
}

/**
 * Runs a strategy by Passport's own contract: on a copy that carries this request's actions.
 * Its middleware would do the same, and add logins, sessions and redirects that we have no use for.
 */
function run(strategy: Strategy, request: FastifyRequest): Promise<Caller> {
  return new Promise((resolve, reject) => {
    const own = Object.create(strategy) as Running;
    own.success = resolve;
    own.fail = () => reject(tokenInvalid());
    own.error = reject;
    own.authenticate(request);
  });
}
