import { Injectable } from '@nestjs/common';
import { Database } from '../database/index.js';
import type { OutboxMessage } from './outbox-message.entity.js';

/** The right to work on one message, until it is renewed, released or lapses. */
export interface Lease {
  id: string;
  lease: string;
}

export type StartedMessage = Lease & Pick<OutboxMessage, 'topic' | 'payload' | 'attempts'>;

export const LEASE_SECONDS = 15;
/** Nodes that claim at the same instant cannot see each other's leases, and may each fill a lane. */
const LANE_WIDTH = 5;
const LEASE_END = `now() + interval '${LEASE_SECONDS} seconds'`;

// The recursion steps through the index from lane to lane, so a long backlog is never scanned.
const CLAIM = `
  WITH RECURSIVE lanes AS (
    SELECT min(lane) AS lane FROM outbox
    UNION ALL
    SELECT (SELECT min(lane) FROM outbox WHERE lane > lanes.lane) FROM lanes WHERE lane IS NOT NULL
  ), due AS (
    SELECT next.id FROM lanes CROSS JOIN LATERAL (
      SELECT id FROM outbox
      WHERE lane = lanes.lane AND due_at <= now() AND topic = ANY ($1)
      ORDER BY due_at
      LIMIT greatest(0, ${LANE_WIDTH} - (
        SELECT count(*) FROM outbox WHERE lane = lanes.lane AND lease IS NOT NULL AND due_at > now()))
      FOR UPDATE SKIP LOCKED
    ) next
  )
  UPDATE outbox SET lease = gen_random_uuid(), due_at = ${LEASE_END}
  WHERE id = ANY (ARRAY(SELECT id FROM due)) RETURNING id, lease`;

/** Every state change of a message is one statement, guarded by the lease. */
@Injectable()
export class OutboxLeasesService {
  constructor(private readonly database: Database) {}

  /** Topics that this node does not know are left for a newer one. */
  claimDue(topics: string[]): Promise<Lease[]> {
    return this.database.rows<Lease>(CLAIM, [topics]);
  }

  /** Swaps the lease for a new one, so that of two copies of a job only one runs. */
  start({ id, lease }: Lease): Promise<StartedMessage | undefined> {
    return this.database.row<StartedMessage>(
      `UPDATE outbox SET lease = gen_random_uuid(), due_at = ${LEASE_END}
       WHERE id = $1 AND lease = $2 RETURNING id, lease, topic, payload, attempts`,
      [id, lease],
    );
  }

  async renew({ id, lease }: Lease): Promise<void> {
    await this.database.execute(
      `UPDATE outbox SET due_at = ${LEASE_END} WHERE id = $1 AND lease = $2`,
      [id, lease],
    );
  }

  async release({ id, lease }: Lease, attempts: number, delaySeconds: number): Promise<void> {
    await this.database.execute(
      `UPDATE outbox SET lease = NULL, attempts = $3, due_at = now() + make_interval(secs => $4)
       WHERE id = $1 AND lease = $2`,
      [id, lease, attempts, delaySeconds],
    );
  }

  async finish({ id }: Lease): Promise<void> {
    await this.database.execute('DELETE FROM outbox WHERE id = $1', [id]);
  }
}
