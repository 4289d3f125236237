import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
  Optional,
} from '@nestjs/common';
import { Logger } from '../telemetry/index.js';
import { OutboxLeasesService } from './outbox-leases.service.js';
import { OutboxQueue } from './outbox-queue.js';
import { OutboxWorker } from './outbox-worker.js';
import { OutboxService } from './outbox.service.js';

const POLL_MS = 1000;

/** Hands due messages to BullMQ, again and again until their rows are gone. */
@Injectable()
export class OutboxRelay implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private timer?: NodeJS.Timeout;
  private relaying?: Promise<void>;
  private wanted = false;

  constructor(
    private readonly outbox: OutboxService,
    private readonly leases: OutboxLeasesService,
    private readonly worker: OutboxWorker,
    private readonly logger: Logger,
    @Optional() private readonly queue?: OutboxQueue,
  ) {}

  onApplicationBootstrap(): void {
    this.outbox.on('work', () => this.wake());
    this.timer = setInterval(() => this.wake(), POLL_MS).unref();
  }

  async beforeApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    this.outbox.removeAllListeners('work');
    await this.relaying;
    await this.queue?.close();
    await this.worker.stop();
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
      if (leases.length > 0 && !(await this.queue?.handOver(leases))) {
        for (const lease of leases) await this.worker.begin(lease);
      }
    }
  }
}
