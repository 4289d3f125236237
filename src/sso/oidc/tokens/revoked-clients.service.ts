import { Injectable } from '@nestjs/common';
import { SessionsService } from '../../../authentication/sessions/index.js';
import { EventsService } from '../../../core/events/index.js';
import { CLIENT_REVOKED } from '../../../identity/clients/index.js';

/** A revoked client's tokens fail by its status. This keeps its grants out of the session lists. */
@Injectable()
export class RevokedClientsService {
  constructor(events: EventsService, sessions: SessionsService) {
    events.subscribe(async (tx, { type, data }) => {
      if (type === CLIENT_REVOKED)
        await sessions.endWhere(tx, 'client_id = $1', [data?.id], 'client_revoked');
    });
  }
}
