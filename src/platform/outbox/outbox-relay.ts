import { setTimeout as sleep } from 'node:timers/promises';
import { InjectQueue } from '@nestjs/bullmq';
import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { Queue } from 'bullmq';
import { RedisConnection } from '../cache/index.js';
import { Logger } from '../telemetry/index.js';
import { type Lease, OutboxLeasesService } from './outbox-leases.service.js';
import { OUTBOX_QUEUE, OutboxWorker } from './outbox-worker.js';
import { OutboxService } from './outbox.service.js';

const POLL_MS = 1000;
const HAND_OVER_TIMEOUT_MS = 2000;

/** Hands due messages to BullMQ, again and again until their rows are gone. */
@Injectable()
export class OutboxRelay implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private timer?: NodeJS.Timeout;
  private relaying?: Promise<void>;
  private wanted = false;

  constructor(
    @InjectQueue(OUTBOX_QUEUE) private readonly queue: Queue<Lease>,
    private readonly outbox: OutboxService,
    private readonly leases: OutboxLeasesService,
    private readonly worker: OutboxWorker,
    private readonly redis: RedisConnection,
    private readonly logger: Logger,
  ) {
    queue.on('error', (err) => worker.onQueueError(err));
  }

  onApplicationBootstrap(): void {
    this.outbox.on('work', () => this.wake());
    this.timer = setInterval(() => this.wake(), POLL_MS).unref();
  }

  async beforeApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    this.outbox.removeAllListeners('work');
    await this.relaying;
    await this.worker.stop();
    // Nest would close it politely, and wait for a Redis that is down to answer what was sent.
    await this.queue.getBackend().close(true);
  }

  private wake(): void {
    this.wanted = true;
    this.relaying ??= this.relay()
      .catch((err: unknown) => this.logger.warn({ err }, 'Cannot read the outbox'))
      .finally(() => (this.relaying = undefined));
  }

  private async relay(): Promise<void> {
    while (this.wanted) {
      this.wanted = false;
      const leases = await this.leases.claimDue([...this.outbox.topics.keys()]);
      // People wait for their sign-in mail, so without the queue this node does the work itself.
      if (leases.length > 0 && !(await this.handOver(leases))) {
        for (const lease of leases) await this.worker.begin(lease);
      }
    }
  }

  private async handOver(leases: Lease[]): Promise<boolean> {
    if (this.redis.client && !this.redis.ready) return false;
    const opts = { removeOnComplete: true, removeOnFail: true };
    const added = this.queue.addBulk(leases.map((data) => ({ name: 'message', data, opts })));
    return Promise.race([
      added.then(
        () => true,
        () => false,
      ),
      sleep(HAND_OVER_TIMEOUT_MS, false, { ref: false }),
    ]);
  }
}
