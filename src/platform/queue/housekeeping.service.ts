import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { ChangeFeed, Database } from '../database/index.js';
import { Logger } from '../telemetry/index.js';

const INTERVAL_MS = 10 * 60_000;
const FIRST_RUN_MS = 60_000;
const BATCH_SIZE = 5000;

/**
 * Scheduled upkeep. Every node runs it on its own timer, so it goes on without Redis, and a chore
 * must be safe to run twice at once.
 */
@Injectable()
export class HousekeepingService implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly chores = new Map<string, () => Promise<unknown>>();
  private timer?: NodeJS.Timeout;
  private running?: Promise<void>;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly changes: ChangeFeed,
    private readonly logger: Logger,
  ) {
    this.add('changes', () => changes.prune(database));
  }

  add(name: string, chore: () => Promise<unknown>): void {
    this.chores.set(name, chore);
  }

  /** Adds a chore that deletes a table's rows once they meet an SQL condition. */
  expire(table: string, condition: string): void {
    this.add(table, () => this.deleteWhere(table, condition));
  }

  /** Deletes in batches, so that no lock is held for long. */
  async deleteWhere(table: string, condition: string, values: unknown[] = []): Promise<void> {
    const statement = `DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM ${table} WHERE ${condition} LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED))`;
    while (!this.stopped && (await this.database.execute(statement, values)) === BATCH_SIZE);
  }

  async run(): Promise<void> {
    for (const [name, chore] of this.chores) {
      if (this.stopped) return;
      try {
        await this.changes.catchUp();
        await chore();
      } catch (err) {
        this.logger.error({ err, chore: name }, 'Housekeeping failed');
      }
    }
  }

  onApplicationBootstrap(): void {
    this.schedule(FIRST_RUN_MS);
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  private schedule(delayMs: number): void {
    if (this.stopped) return;
    this.timer = setTimeout(() => {
      this.running = this.run().then(() => this.schedule(INTERVAL_MS));
    }, delayMs).unref();
  }
}
