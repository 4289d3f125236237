import { BullModule } from '@nestjs/bullmq';
import { Global, Module } from '@nestjs/common';
import { OutboxLeasesService } from './outbox-leases.service.js';
import { OutboxMetrics } from './outbox-metrics.js';
import { OutboxRelay } from './outbox-relay.js';
import { OUTBOX_QUEUE, OutboxWorker } from './outbox-worker.js';
import { OutboxService } from './outbox.service.js';

@Global()
@Module({
  imports: [BullModule.registerQueue({ name: OUTBOX_QUEUE })],
  providers: [OutboxService, OutboxLeasesService, OutboxMetrics, OutboxRelay, OutboxWorker],
  exports: [OutboxService],
})
export class OutboxModule {}
