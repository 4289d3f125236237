import { Injectable } from '@nestjs/common';
import { ConfigurationService } from '../../core/tenancy/index.js';
import { HousekeepingService } from '../../platform/index.js';

/** Deletes audit entries past `audit_retention_days`. */
@Injectable()
export class AuditRetentionService {
  constructor(configuration: ConfigurationService, housekeeping: HousekeepingService) {
    housekeeping.add('audit_entries', async () => {
      const { audit_retention_days } = await configuration.current();
      await housekeeping.deleteWhere(
        'audit_entries',
        'created_at < now() - make_interval(days => $1)',
        [audit_retention_days],
      );
    });
  }
}
