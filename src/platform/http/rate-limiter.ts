import { createParamDecorator, type ExecutionContext, Injectable, Optional } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { RedisConnection } from '../cache/index.js';
import { Settings } from '../config/index.js';
import { Secrets } from '../crypto/index.js';
import { KeyedQueue } from '../queue/keyed-queue.js';
import { Primary } from '../workers/primary.js';
import { networkOf } from './client-addresses.service.js';
import { type ErrorKind, rateLimited } from './errors.js';
import { requestOf } from './execution-context.js';
import { type Count, WindowCounters } from './window-counters.js';

export interface Allowance {
  /** Null: unlimited. */
  limit: number | null;
  window_seconds: number;
}

export interface RateLimit extends Allowance {
  name: string;
  error?: ErrorKind;
}

interface Counter {
  name: string;
  limit: number;
  windowSeconds: number;
}

/** Counts in fixed windows: in Redis for all nodes together, or else on this node. */
@Injectable()
export class RateLimiter {
  readonly enabled: boolean;
  /** How many processes share this node's counts. */
  readonly workers: number;
  /** The attempts of `Throttle.countFailures`, by counter. */
  readonly attempts = new KeyedQueue();
  private readonly shared?: RateLimiterRedis;
  private readonly local = new WindowCounters({ answersCross: false });

  constructor(
    settings: Settings,
    redis: RedisConnection,
    private readonly secrets: Secrets,
    @Optional() private readonly primary?: Primary,
  ) {
    this.workers = primary ? settings.workers : 1;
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
    const key = this.keyOf(counter, windowSeconds);
    const answer = await this.shared
      ?.consume(key, 1, { customDuration: windowSeconds })
      .catch(() => undefined);
    const shared =
      answer instanceof RateLimiterRes
        ? { used: answer.consumedPoints, resetsAt: Date.now() + answer.msBeforeNext }
        : undefined;
    return this.primary
      ? this.primary.call('count', key, windowSeconds, shared)
      : this.local.count(key, windowSeconds, shared);
  }

  /** Takes back one that was counted, unless its window has ended since. */
  async refund(counter: string, windowSeconds: number, { resetsAt }: Count): Promise<void> {
    if (Date.now() >= resetsAt) return;
    const key = this.keyOf(counter, windowSeconds);
    if (this.primary) await this.primary.call('refund', key);
    else this.local.refund(key);
    await this.shared?.reward(key, 1, { customDuration: windowSeconds }).catch(() => undefined);
  }

  /** Counters are named after emails and addresses, which Redis has no need to hold. */
  private keyOf(counter: string, windowSeconds: number): string {
    return this.secrets.keyedHash('rate-limit', `${windowSeconds}:${counter}`);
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

  /**
   * As `spendPerAddress`, but an attempt that succeeds costs nothing, for a whole office may share one
   * address. It is counted first and then refunded, so parallel guesses get no more than a series.
   * Attempts take turns, so that those under way hold no more than a third of the allowance.
   */
  async countFailures<T>(rateLimit: RateLimit, attempt: () => Promise<T>): Promise<T> {
    const counter = this.address !== null && this.counterOf(rateLimit, networkOf(this.address));
    if (!counter) return attempt();
    const counted = async (): Promise<T> => {
      const count = await this.charge(rateLimit, counter);
      const result = await attempt();
      await this.limiter.refund(counter.name, counter.windowSeconds, count);
      return result;
    };
    const atOnce = Math.ceil(counter.limit / 3 / this.limiter.workers);
    return this.limiter.attempts.run(counter.name, counted, atOnce);
  }

  /** @throws a 429 once `who` has used up the allowance */
  async spend(rateLimit: RateLimit, who: string): Promise<void> {
    const counter = this.counterOf(rateLimit, who);
    if (counter) await this.charge(rateLimit, counter);
  }

  /** @returns nothing where no limit is in force */
  private counterOf(rateLimit: RateLimit, who: string): Counter | undefined {
    const { limit, window_seconds } = this.scope.overrides[rateLimit.name] ?? rateLimit;
    if (limit === null || !this.limiter.enabled) return undefined;
    return {
      name: `${this.scope.id}:${rateLimit.name}:${who}`,
      limit,
      windowSeconds: window_seconds,
    };
  }

  private async charge(
    rateLimit: RateLimit,
    { name, limit, windowSeconds }: Counter,
  ): Promise<Count> {
    const { used, resetsAt } = await this.limiter.count(name, windowSeconds);
    this.reply.headers({
      'x-ratelimit-limit': limit,
      'x-ratelimit-remaining': Math.max(0, limit - used),
      'x-ratelimit-reset': Math.ceil(resetsAt / 1000),
    });
    if (used <= limit) return { used, resetsAt };
    const retryAfterSeconds = Math.max(1, Math.ceil((resetsAt - Date.now()) / 1000));
    throw (rateLimit.error ?? rateLimited)({ retryAfterSeconds, reason: rateLimit.name });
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
