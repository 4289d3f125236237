import { Module } from '@nestjs/common';
import { ClientsModule } from '../clients/index.js';
import { EventsModule } from '../events/index.js';
import { AuditController } from './audit.controller.js';
import { StatsController } from './stats.controller.js';
import { Stats } from './stats.js';

/** What operators read about a deployment: its numbers and its past. */
@Module({
  imports: [ClientsModule, EventsModule],
  controllers: [AuditController, StatsController],
  providers: [Stats],
})
export class StatsModule {}
