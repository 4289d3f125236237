import { Injectable } from '@nestjs/common';
import { Housekeeping } from '../../platform/index.js';
import { Configuration } from './configuration.js';

/** Deletes audit entries past `audit_retention_days`, a setting that `events` sits too low to read. */
@Injectable()
export class AuditRetention {
  constructor(configuration: Configuration, housekeeping: Housekeeping) {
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
