import { Injectable } from '@nestjs/common';
import { Events } from '../../events/index.js';

const NOTE_ADDRESS = `
  UPDATE audit_entries SET metadata = metadata || jsonb_build_object('new_email', (
    SELECT email FROM one_time_tokens WHERE user_id = $1::text::uuid AND purpose = 'change_email'))
  WHERE position = (SELECT max(position) FROM audit_entries WHERE user_id = $1 AND type = $2)`;

/**
 * Adds the new address to the audit entry of a request to change it. Once its link is void, nothing
 * else would lead a purge to the mail that went there.
 */
@Injectable()
export class RequestedAddresses {
  constructor(events: Events) {
    events.subscribe(async (tx, { type, userId }) => {
      if (type === 'user.email_change_requested') await tx.execute(NOTE_ADDRESS, [userId, type]);
    });
  }
}
