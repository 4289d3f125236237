import { Injectable } from '@nestjs/common';
import { equalSecrets, Secrets } from '../crypto/index.js';
import { ChangeFeed } from '../database/index.js';
import { type Counter, MetricsService } from '../telemetry/index.js';
import { Cache, CACHE_TTL_SECONDS, type CacheOptions, type Loaded, type Tagged } from './cache.js';
import { RedisConnection } from './redis.js';

@Injectable()
export class CachesService {
  private readonly all: {
    name: string;
    cache: Pick<Cache<unknown>, 'hits' | 'misses' | 'size'>;
  }[] = [];
  private readonly sharedLookups: Counter;

  constructor(
    private readonly changes: ChangeFeed,
    private readonly redis: RedisConnection,
    private readonly secrets: Secrets,
    metrics: MetricsService,
  ) {
    metrics.add({
      name: 'cache_lookups_total',
      help: "Lookups in this node's memory.",
      type: 'counter',
      read: () =>
        this.all.flatMap(({ name, cache }) => [
          { labels: { cache: name, result: 'hit' }, value: cache.hits },
          { labels: { cache: name, result: 'miss' }, value: cache.misses },
        ]),
    });
    metrics.add({
      name: 'cache_entries',
      help: "Entries in this node's memory.",
      type: 'gauge',
      read: () =>
        this.all.map(({ name, cache }) => ({ labels: { cache: name }, value: cache.size })),
    });
    this.sharedLookups = metrics.counter(
      'shared_cache_lookups_total',
      'Lookups in Redis, after a miss in memory.',
    );
  }

  create<T>(options: CacheOptions<T>): Cache<T> {
    const cache = new Cache(this.changes, options);
    this.all.push({ name: options.name, cache });
    return cache;
  }

  /**
   * Shares a JSON value between nodes through Redis, stamped with the change that it was read
   * after. A reader takes it only if that change is in its own history and none since touched the
   * value's tags, so Redis is never told of changes, and may be down, emptied or out of date.
   */
  async shared<T>(key: string, load: () => Promise<Tagged<T>>): Promise<Loaded<T>> {
    const found = await this.read<T>(key);
    if (this.redis.client) this.sharedLookups({ result: found ? 'hit' : 'miss' }).value++;
    if (found) return found;

    const stamp = this.changes.stamp;
    const loaded = await load();
    const redis = this.redis.ready;
    if (redis) {
      const json = JSON.stringify({ stamp, ...loaded });
      const signed = `${this.sign(key, json)}.${json}`;
      redis.set(`cache:${key}`, signed, 'EX', CACHE_TTL_SECONDS).catch(() => undefined);
    }
    return loaded;
  }

  private async read<T>(key: string): Promise<Loaded<T> | undefined> {
    const signed = await this.redis.ready?.get(`cache:${key}`).catch(() => null);
    if (!signed) return undefined;
    const json = signed.slice(signed.indexOf('.') + 1);
    if (!equalSecrets(signed, `${this.sign(key, json)}.${json}`)) return undefined;

    const { stamp, value, tags } = JSON.parse(json) as Tagged<T> & { stamp: string };
    const currentAt = this.changes.history.timeOf(stamp);
    if (currentAt === undefined) return undefined;
    return this.changes.history.unchangedSince(currentAt, tags)
      ? { value, tags, currentAt }
      : undefined;
  }

  /** Being able to write to Redis must not be enough to grant a permission. */
  private sign(key: string, json: string): string {
    return this.secrets.keyedHash('shared-cache', `${key}\0${json}`);
  }
}
