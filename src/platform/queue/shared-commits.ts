import { type Database, isDatabaseUnavailable, type Transaction } from '../database/index.js';
import { KeyedQueue } from './keyed-queue.js';

const MAX_BATCH = 200;

interface Waiting<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Writes a tenant's items one transaction at a time. Those that arrive meanwhile share the next
 * one, so under load they share its round trips and its commit, and a lone one waits for nothing.
 */
export class SharedCommits<Item, Result> {
  private readonly queue = new KeyedQueue();
  private readonly filling = new Map<string, Waiting<Item, Result>[]>();

  /** @param write returns a result for each item, in order */
  constructor(
    private readonly database: Database,
    private readonly write: (tx: Transaction, items: Item[]) => Promise<Result[]>,
  ) {}

  add(tenant: string, item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      const batch = this.filling.get(tenant) ?? this.startBatch(tenant);
      if (batch.push({ item, resolve, reject }) === MAX_BATCH) this.filling.delete(tenant);
    });
  }

  /** A transaction that shares nothing, but waits its turn like the others. */
  alone<T>(tenant: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.queue.run(tenant, () => this.database.transaction(work));
  }

  private startBatch(tenant: string): Waiting<Item, Result>[] {
    const batch: Waiting<Item, Result>[] = [];
    this.filling.set(tenant, batch);
    void this.queue.run(tenant, () => {
      if (this.filling.get(tenant) === batch) this.filling.delete(tenant);
      return this.commit(batch);
    });
    return batch;
  }

  private async commit(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const items = batch.map(({ item }) => item);
      const results = await this.database.transaction((tx) => this.write(tx, items));
      batch.forEach(({ resolve }, at) => resolve(results[at] as Result));
    } catch (error) {
      // One request's failure must not fail its neighbours.
      const mayBeAnothers = batch.length > 1 && !isDatabaseUnavailable(error);
      for (const waiting of batch) {
        if (mayBeAnothers) await this.commit([waiting]);
        else waiting.reject(error);
      }
    }
  }
}
