import { Injectable } from '@nestjs/common';
import { CLIENT_REVOKED } from '../../clients/index.js';
import { Events } from '../../events/index.js';
import { Sessions } from '../../sessions/index.js';

/** A revoked client's tokens fail by its status. This keeps its grants out of the session lists. */
@Injectable()
export class RevokedClients {
  constructor(events: Events, sessions: Sessions) {
    events.subscribe(async (tx, { type, data }) => {
      if (type === CLIENT_REVOKED)
        await sessions.endWhere(tx, 'client_id = $1', [data?.id], 'client_revoked');
    });
  }
}
