import { LRUCache } from 'lru-cache';

export interface Count {
  used: number;
  resetsAt: number;
}

interface Window extends Count {
  /** The most that Redis has told of. */
  highestShared: number;
}

const MAX_COUNTERS = 200_000;

/** One node's counts of rate limits, in fixed windows. With `WORKERS` the primary keeps them. */
export class WindowCounters {
  // The memory store of rate-limiter-flexible has no bound, and keeps a timer for every key.
  private readonly windows = new LRUCache<string, Window>({ max: MAX_COUNTERS });

  /** @param options.answersCross Redis's answers come through several workers, so in any order */
  constructor(private readonly options: { answersCross: boolean }) {}

  /**
   * Counts in any case, so that losing Redis gives nobody a fresh allowance.
   * @param shared what Redis has counted, which holds unless it has missed some
   */
  count(key: string, windowSeconds: number, shared?: Count | null): Count {
    const now = Date.now();
    let window = this.windows.get(key);
    if (!window || window.resetsAt <= now) {
      window = { used: 0, resetsAt: now + windowSeconds * 1000, highestShared: 0 };
      this.windows.set(key, window);
    }
    window.used++;
    if (shared) {
      window.highestShared = Math.max(window.highestShared, shared.used);
      const known = this.options.answersCross ? window.highestShared : shared.used;
      if (known >= window.used) return shared;
    }
    return { used: window.used, resetsAt: window.resetsAt };
  }

  refund(key: string): void {
    const window = this.windows.get(key);
    if (!window) return;
    window.used--;
    window.highestShared--;
  }
}
