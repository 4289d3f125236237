import { BullModule } from '@nestjs/bullmq';
import { type DynamicModule, Global, Module } from '@nestjs/common';
import type { QueueOptions } from 'bullmq';
import { OutboxLeasesService } from './outbox-leases.service.js';
import { OutboxMetrics } from './outbox-metrics.js';
import { OUTBOX_QUEUE, OutboxQueue } from './outbox-queue.js';
import { OutboxRelay } from './outbox-relay.js';
import { OutboxWorker } from './outbox-worker.js';
import { OutboxService } from './outbox.service.js';

@Global()
@Module({
  providers: [OutboxService, OutboxLeasesService, OutboxMetrics, OutboxRelay, OutboxWorker],
  exports: [OutboxService],
})
export class OutboxModule {
  /** @param queue without one, each node runs the messages that it claims */
  static forRoot(queue?: QueueOptions): DynamicModule {
    if (!queue) return { module: OutboxModule };
    return {
      module: OutboxModule,
      imports: [BullModule.forRoot(queue), BullModule.registerQueue({ name: OUTBOX_QUEUE })],
      providers: [OutboxQueue],
    };
  }
}
