import { once } from 'node:events';
import type { Redis } from 'ioredis';
import type { Settings } from '../config/index.js';
import type { Logger } from '../telemetry/index.js';
import { createRedisClient, type RedisClient, redisHint } from './redis-client.js';

/** Redis only ever saves work, so a slow answer is worth less than none. */
const COMMAND_TIMEOUT_MS = 250;
const HEARTBEAT_MS = 500;
/** More than one, because a pause of this process also makes an answer late. */
const MAX_MISSED_BEATS = 3;
const FIRST_ATTEMPT_MS = 3000;

const timedOut = ({ message }: Error): boolean => message === 'Command timed out';

/** The optional Redis connection. Its commands fail at once while it is down or hangs. */
export class RedisConnection {
  readonly client?: RedisClient;
  private readonly missedBeats = new WeakMap<Redis, number>();
  private heartbeat?: NodeJS.Timeout;
  private knowsPolicy = false;

  constructor(
    settings: Settings,
    private readonly logger: Logger,
  ) {
    if (!settings.redisUrl) return;
    let reported = false;
    this.client = createRedisClient(settings.redisUrl, {
      keyPrefix: `${settings.redisPrefix}:`,
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
    });
    this.client.on('error', (err: Error) => {
      if (!reported)
        logger.warn({ err, hint: redisHint(err) }, 'Redis is unreachable; running on without it');
      reported = true;
    });
    this.client.on('ready', () => {
      if (reported) logger.info('Redis is back');
      reported = false;
      this.knowsPolicy = false;
      this.beat();
    });
  }

  /** The client, if it is worth sending a command to. */
  get ready(): RedisClient | undefined {
    return this.client?.status === 'ready' ? this.client : undefined;
  }

  /** Waits for the first attempt only; after a failure the client keeps trying by itself. */
  async open(): Promise<void> {
    if (!this.client) return;
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
    // `connect` alone would wait for as long as no Sentinel answers, or Redis loads its data.
    const ready = once(this.client, 'ready', { signal: AbortSignal.timeout(FIRST_ATTEMPT_MS) });
    await Promise.race([ready, this.client.connect()]).catch(() => undefined);
  }

  /** Writes, because a Redis that is full or is a replica still answers a ping. */
  async check(): Promise<void> {
    await this.client?.set('health', '', 'EX', 1);
  }

  close(): void {
    clearInterval(this.heartbeat);
    this.client?.disconnect();
  }

  private get primaries(): Redis[] {
    const client = this.ready;
    if (!client) return [];
    return 'nodes' in client ? client.nodes('master') : [client];
  }

  /** Closes a connection that hangs, so that not every request has to wait for its own timeout. */
  private beat(): void {
    const { primaries } = this;
    for (const primary of primaries) {
      primary.ping().then(
        () => this.missedBeats.delete(primary),
        (error: Error) => timedOut(error) && this.miss(primary),
      );
    }
    if (primaries[0] && !this.knowsPolicy) void this.checkEviction(primaries[0]);
  }

  private miss(primary: Redis): void {
    const missed = (this.missedBeats.get(primary) ?? 0) + 1;
    this.missedBeats.set(primary, missed % MAX_MISSED_BEATS);
    if (missed === MAX_MISSED_BEATS) primary.stream?.destroy(new Error('Redis does not answer'));
  }

  private async checkEviction(primary: Redis): Promise<void> {
    this.knowsPolicy = true;
    const memory = await primary.info('memory').catch((error: Error) => {
      if (timedOut(error)) this.knowsPolicy = false;
    });
    const policy = /maxmemory_policy:(\S+)/.exec(memory ?? '')?.[1];
    if (!policy || policy === 'noeviction') return;
    this.logger.warn(
      { policy },
      'Redis may evict rate limits and jobs; set its maxmemory-policy to noeviction',
    );
  }
}
