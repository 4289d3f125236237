import { Injectable } from '@nestjs/common';
import { EventsService } from '../../core/events/index.js';

const INSERT_ENTRY = {
  name: 'record-event',
  text: `INSERT INTO audit_entries
         (type, actor_id, ip_address, organization_id, application_id, user_id, role_id, metadata)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
};

/** Writes an entry for every event, in the event's transaction. */
@Injectable()
export class AuditWriter {
  constructor(events: EventsService) {
    events.subscribe(async (tx, event, actor) => {
      await tx.execute(INSERT_ENTRY, [
        event.type,
        actor.id,
        actor.ip,
        event.organizationId,
        event.applicationId,
        event.userId,
        event.roleId,
        event.data ?? {},
      ]);
    });
  }
}
