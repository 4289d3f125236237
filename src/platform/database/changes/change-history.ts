const MAX_TAGS = 100_000;
const MAX_STAMPS = 100_000;

/**
 * What this process knows of recent changes, on a clock of its own that only moves forward.
 * Its memory is bounded: whatever it has forgotten, it calls changed.
 */
export class ChangeHistory {
  /** Ticks with every change. */
  now = 0;
  private forgottenUpTo = 0;
  private readonly lastChanged = new Map<string, number>();
  private readonly stampTimes = new Map<string, number>();

  record(tags: Iterable<string>, stamp?: string): void {
    this.now++;
    for (const tag of tags) {
      this.lastChanged.delete(tag); // keeps the map in order of time
      this.lastChanged.set(tag, this.now);
    }
    if (stamp) this.stampTimes.set(stamp, this.now);
    this.forgottenUpTo = Math.max(this.forgottenUpTo, trim(this.lastChanged, MAX_TAGS));
    trim(this.stampTimes, MAX_STAMPS);
  }

  /** Starts a new epoch, in which nothing read earlier is trusted. */
  restart(stamp: string): void {
    this.lastChanged.clear();
    this.stampTimes.clear();
    this.record([], stamp);
    this.forgottenUpTo = this.now;
  }

  /** Whether something with these tags, read at `time` or later, is still current. */
  unchangedSince(time: number, tags: readonly string[]): boolean {
    if (time < this.forgottenUpTo) return false;
    return tags.every((tag) => (this.lastChanged.get(tag) ?? 0) <= time);
  }

  /** When another node's stamp was on our clock, if it is part of the history that we know. */
  timeOf(stamp: string): number | undefined {
    return this.stampTimes.get(stamp);
  }
}

/** Drops the oldest tenth of an overfull map, and returns the latest time dropped. */
function trim(times: Map<string, number>, max: number): number {
  let dropped = 0;
  if (times.size <= max) return dropped;
  for (const [key, time] of times) {
    if (times.size <= max * 0.9) break;
    times.delete(key);
    dropped = time;
  }
  return dropped;
}
