import { Redis } from 'ioredis';
import type { Settings } from '../config/index.js';
import type { Logger } from '../telemetry/index.js';

/** Redis only ever saves work, so a slow answer is worth less than none. */
const COMMAND_TIMEOUT_MS = 250;

export function reconnectDelay(attempt: number): number {
  return Math.min(attempt * 100, 2000);
}

/** The optional Redis connection. Its commands fail at once while it is down. */
export class RedisConnection {
  readonly client?: Redis;

  constructor(settings: Settings, logger: Logger) {
    if (!settings.redisUrl) return;
    let reported = false;
    this.client = new Redis(settings.redisUrl, {
      keyPrefix: `${settings.redisPrefix}:`,
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: 2000,
      commandTimeout: COMMAND_TIMEOUT_MS,
      retryStrategy: reconnectDelay,
    })
      .on('error', (err: Error) => {
        if (!reported) logger.warn({ err }, 'Redis is unreachable; running on without it');
        reported = true;
      })
      .on('ready', () => {
        if (reported) logger.info('Redis is back');
        reported = false;
      });
  }

  /** The client, if it is worth sending a command to. */
  get ready(): Redis | undefined {
    return this.client?.status === 'ready' ? this.client : undefined;
  }

  /** Waits for the first attempt only; after a failure the client keeps trying by itself. */
  async open(): Promise<void> {
    await this.client?.connect().catch(() => undefined);
  }

  close(): void {
    this.client?.disconnect();
  }
}
