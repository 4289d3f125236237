import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import passport, { type Strategy } from 'passport';
import { API_KEY_PREFIX } from '../api-keys/index.js';
import { looksLikeOAuthToken } from '../oidc/index.js';
import { type Caller, headerOf } from '../platform/index.js';
import { tokenInvalid } from '../sessions/index.js';
import { RATE_LIMITS } from '../tenancy/index.js';
import { bearerOf } from './credential.js';
import { AccessTokenStrategy } from './strategies/access-token.strategy.js';
import { ApiKeyStrategy } from './strategies/api-key.strategy.js';
import { DashboardSessionStrategy } from './strategies/dashboard-session.strategy.js';
import { OperatorTokenStrategy } from './strategies/operator-token.strategy.js';

type Middleware = (request: unknown, response: unknown, next: (error: Error) => void) => void;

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

function run(strategy: Strategy, request: FastifyRequest): Promise<Caller> {
  return new Promise((resolve, reject) => {
    const settle = (error: Error | null, caller?: Caller | false): void =>
      caller ? resolve(caller) : reject(error ?? tokenInvalid());
    // Passport writes this request's callbacks onto the strategy, so each request needs its own.
    const own = Object.create(strategy) as Strategy;
    (passport.authenticate(own, settle) as Middleware)(request, undefined, reject);
  });
}
