import { LRUCache } from 'lru-cache';
import type { ChangeFeed } from '../database/index.js';

export const CACHE_TTL_SECONDS = 3600;

/** A value with the tags of everything that it was read from. */
export interface Tagged<T> {
  value: T;
  tags: readonly string[];
}

export interface Loaded<T> extends Tagged<T> {
  /** Set when the value came from another cache: its age on the change history's clock. */
  currentAt?: number;
}

interface Entry<T> extends Tagged<T> {
  currentAt: number;
  /** How many reads the change feed had sent when the load ended. */
  readsBefore: number;
}

export interface CacheOptions<T> {
  /** Its label in the metrics. */
  name: string;
  /** The most entries to hold, or their greatest total `sizeOf`. */
  max: number;
  sizeOf?: (value: T) => number;
}

/**
 * Bounded process memory that is never stale, given that the caller has caught up with the change
 * feed. Values are shared between requests: never modify one.
 */
export class Cache<T> {
  hits = 0;
  misses = 0;
  private readonly entries: LRUCache<string, Entry<T>>;
  private readonly fills = new Map<string, { startedAt: number; value: Promise<T | undefined> }>();

  constructor(
    private readonly changes: ChangeFeed,
    { max, sizeOf = () => 1 }: CacheOptions<T>,
  ) {
    this.entries = new LRUCache({
      maxSize: max,
      sizeCalculation: (entry) => sizeOf(entry.value),
      ttl: CACHE_TTL_SECONDS * 1000,
      ttlResolution: 1000,
    });
  }

  get size(): number {
    return this.entries.size;
  }

  /** The value, if memory holds a current one. */
  peek(key: string): T | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    const { history } = this.changes;
    if (entry.currentAt !== history.now) {
      if (!history.unchangedSince(entry.currentAt, entry.tags)) return undefined;
      entry.currentAt = history.now;
    }
    this.hits++;
    return entry.value;
  }

  /**
   * The value as it stood at the change feed's last read. `peek` may give a newer one, whose load
   * saw changes that the feed has yet to tell of. So only settled values, of any caches, that are
   * taken in one tick are sure to be of one moment.
   */
  peekSettled(key: string): T | undefined {
    const readsBefore = this.entries.peek(key)?.readsBefore ?? Infinity;
    return this.changes.lastReadDone > readsBefore ? this.peek(key) : undefined;
  }

  /** Absence is never cached, so guessed keys cannot push out real ones. */
  async get(key: string, load: () => Promise<Loaded<T> | undefined>): Promise<T | undefined> {
    return this.peek(key) ?? this.fill(key, load);
  }

  private fill(key: string, load: () => Promise<Loaded<T> | undefined>): Promise<T | undefined> {
    this.misses++;
    const startedAt = this.changes.history.now;
    const running = this.fills.get(key);
    // A load that began before the latest change may have missed it.
    if (running?.startedAt === startedAt) return running.value;

    const value = load()
      .then((loaded) => {
        // Dated at its start, so that a change which overlaps the load makes the entry stale.
        if (!loaded) return undefined;
        const { value, tags, currentAt = startedAt } = loaded;
        this.entries.set(key, { value, tags, currentAt, readsBefore: this.changes.readsSent });
        return value;
      })
      .finally(() => {
        if (this.fills.get(key)?.value === value) this.fills.delete(key);
      });
    this.fills.set(key, { startedAt, value });
    return value;
  }
}
