import { createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { RedisConnection } from '../cache/index.js';
import { Settings } from '../config/index.js';
import { Secrets } from '../crypto/index.js';
import { networkOf } from './client-addresses.service.js';
import { type ErrorKind, rateLimited } from './errors.js';
import { requestOf } from './execution-context.js';

export interface Allowance {
  /** Null: unlimited. */
  limit: number | null;
  window_seconds: number;
}

export interface RateLimit extends Allowance {
  name: string;
  error?: ErrorKind;
}

interface Count {
  used: number;
  resetsAt: number;
}

const MAX_LOCAL_COUNTERS = 200_000;

/** Counts in fixed windows: in Redis for all nodes together, or else in this process. */
@Injectable()
export class RateLimiter {
  readonly enabled: boolean;
  private readonly shared?: RateLimiterRedis;
  // The library's own memory store has no bound, and keeps a timer for every key.
  private readonly local = new LRUCache<string, Count>({ max: MAX_LOCAL_COUNTERS });

  constructor(
    settings: Settings,
    redis: RedisConnection,
    private readonly secrets: Secrets,
  ) {
    this.enabled = settings.rateLimits;
    this.shared =
      redis.client &&
      new RateLimiterRedis({
        storeClient: redis.client,
        keyPrefix: 'limit',
        rejectIfRedisNotReady: true,
        points: Number.MAX_SAFE_INTEGER,
        duration: 60,
      });
  }

  async count(counter: string, windowSeconds: number): Promise<Count> {
    // Counters are named after emails and addresses, which Redis has no need to hold.
    const key = this.secrets.keyedHash('rate-limit', `${windowSeconds}:${counter}`);
    // Counted here in any case, so that losing Redis gives nobody a fresh allowance.
    const local = this.countLocally(key, windowSeconds);
    const shared = await this.shared
      ?.consume(key, 1, { customDuration: windowSeconds })
      .catch(() => undefined);
    if (!(shared instanceof RateLimiterRes) || shared.consumedPoints < local.used) return local;
    return { used: shared.consumedPoints, resetsAt: Date.now() + shared.msBeforeNext };
  }

  private countLocally(key: string, windowSeconds: number): Count {
    const now = Date.now();
    const last = this.local.get(key);
    const count =
      last && last.resetsAt > now
        ? { used: last.used + 1, resetsAt: last.resetsAt }
        : { used: 1, resetsAt: now + windowSeconds * 1000 };
    this.local.set(key, count);
    return count;
  }
}

/** Whose limits a request counts against. */
export interface ThrottleScope {
  id: string;
  overrides: Readonly<Record<string, Allowance | null | undefined>>;
}

/** One request's way to spend rate limits. The guard says whose they are. */
export class Throttle {
  scope: ThrottleScope = { id: 'deployment', overrides: {} };

  /** @param address null waives the per-address limits, for a trusted back end */
  constructor(
    private readonly limiter: RateLimiter,
    private readonly reply: FastifyReply,
    public address: string | null,
  ) {}

  async spendPerAddress(rateLimit: RateLimit): Promise<void> {
    if (this.address !== null) await this.spend(rateLimit, networkOf(this.address));
  }

  /** @throws a 429 once `who` has used up the allowance */
  async spend(rateLimit: RateLimit, who: string): Promise<void> {
    const { limit, window_seconds } = this.scope.overrides[rateLimit.name] ?? rateLimit;
    if (limit === null || !this.limiter.enabled) return;

    const counter = `${this.scope.id}:${rateLimit.name}:${who}`;
    const { used, resetsAt } = await this.limiter.count(counter, window_seconds);
    this.reply.headers({
      'x-ratelimit-limit': limit,
      'x-ratelimit-remaining': Math.max(0, limit - used),
      'x-ratelimit-reset': Math.ceil(resetsAt / 1000),
    });
    if (used > limit) {
      const retryAfterSeconds = Math.max(1, Math.ceil((resetsAt - Date.now()) / 1000));
      throw (rateLimit.error ?? rateLimited)({ retryAfterSeconds, reason: rateLimit.name });
    }
  }
}

declare module 'fastify' {
  interface FastifyRequest {
    throttle: Throttle;
  }
}

export const CurrentThrottle = createParamDecorator(
  (_: unknown, context: ExecutionContext): Throttle => requestOf(context).throttle,
);
