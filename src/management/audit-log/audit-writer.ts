import { Injectable } from '@nestjs/common';
import { EventsService } from '../../core/events/index.js';
import { byColumn } from '../../platform/index.js';

const INSERT_ENTRIES = {
  name: 'record-events',
  text: `INSERT INTO audit_entries
         (type, actor_id, ip_address, organization_id, application_id, user_id, role_id, metadata)
       SELECT * FROM unnest($1::text[], $2::uuid[], $3::text[], $4::uuid[], $5::uuid[], $6::text[],
         $7::uuid[], $8::jsonb[])`,
};

/** Writes an entry for every event, in the event's transaction. */
@Injectable()
export class AuditWriter {
  constructor(events: EventsService) {
    events.subscribeInBatches(async (tx, occurrences) => {
      const rows = occurrences.map(({ actor, event }) => [
        event.type,
        actor.id,
        actor.ip,
        event.organizationId,
        event.applicationId,
        event.userId,
        event.roleId,
        event.data ?? {},
      ]);
      await tx.execute(INSERT_ENTRIES, byColumn(rows));
    });
  }
}
