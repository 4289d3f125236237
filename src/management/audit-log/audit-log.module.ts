import { Module } from '@nestjs/common';
import { EventsModule } from '../../core/events/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { ClientsModule } from '../../identity/clients/index.js';
import { AuditLogController } from './audit-log.controller.js';
import { AuditLogService } from './audit-log.service.js';
import { AuditRetentionService } from './audit-retention.service.js';
import { AuditWriter } from './audit-writer.js';
import { AuditController } from './operator-audit.controller.js';

@Module({
  imports: [ClientsModule, EventsModule, TenancyModule],
  controllers: [AuditController, AuditLogController],
  providers: [AuditLogService, AuditRetentionService, AuditWriter],
})
export class AuditLogModule {}
