import { setImmediate } from 'node:timers/promises';
import { FairQueue } from './fair-queue.js';

/** A request takes several rounds of the event loop, and waits for one turn in each. */
const TURN_MS = 0.05;

/**
 * Spreads long computations over the rounds of the event loop. All of them share one short turn in
 * each round, so a hundred hold up other requests no more than one does.
 */
export class Turns {
  private readonly queue = new FairQueue(1);

  async map<T, R>(tenant: string, items: readonly T[], toResult: (item: T) => R): Promise<R[]> {
    const results: R[] = [];
    const takeTurn = (): void => {
      const endsAt = performance.now() + TURN_MS;
      while (results.length < items.length) {
        results.push(toResult(items[results.length] as T));
        if (performance.now() >= endsAt) return;
      }
    };
    // Most need no more than this, and so never wait.
    takeTurn();
    while (results.length < items.length)
      await this.queue.run(tenant, () => setImmediate().then(takeTurn));
    return results;
  }
}
