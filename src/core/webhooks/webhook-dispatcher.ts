import { Injectable } from '@nestjs/common';
import {
  type Attempt,
  AttemptFailure,
  byColumn,
  Database,
  OutboxService,
  type PreparedStatement,
  type Topic,
  type Transaction,
} from '../../platform/index.js';
import { EventsService, Occurrence } from '../events/index.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { Delivery } from './delivery.entity.js';
import { isOrganizationEvent, publicData } from './public-events.js';
import { WebhookSender } from './webhook-sender.js';
import { Webhook } from './webhook.entity.js';

interface DeliveryJob {
  deliveryId: string;
  /** Someone asked for it: one attempt, outside the schedule. */
  redelivery?: boolean;
}

type DeliveryKeys = Pick<Delivery, 'id' | 'webhookId' | 'userId'>;

/** Events in a row that the same webhooks are told of. */
interface EventGroup {
  type: string;
  /** The column of `applications` that holds `id`. */
  audience: 'id' | 'organization_id';
  id?: string | null;
  rows: [data: object, userId?: string][];
}

// The lock skips a webhook that is being deleted, whose foreign key would fail the whole change.
const createDeliveries = (audience: EventGroup['audience']): PreparedStatement => ({
  name: `create-deliveries-by-${audience}`,
  text: `
  INSERT INTO webhook_deliveries (webhook_id, event, data, user_id, created_at)
  SELECT w.id, $2, data, user_id, clock_timestamp()
  FROM webhooks w JOIN applications a ON a.id = w.application_id,
    unnest($3::jsonb[], $4::text[]) WITH ORDINALITY events (data, user_id)
  WHERE a.${audience} = $1 AND a.status = 'active' AND w.is_active AND $2::text = ANY (w.events)
  ORDER BY ordinality FOR KEY SHARE OF w
  RETURNING id, webhook_id AS "webhookId", user_id AS "userId"`,
});

/** Turns events into deliveries, and sees each through its attempts. */
@Injectable()
export class WebhookDispatcher {
  private readonly topic: Topic<DeliveryJob> = {
    name: 'webhook',
    retryDelaysSeconds: [30, 5 * 60, 30 * 60, 2 * 3600, 12 * 3600],
    handle: (job, attempt) => this.attempt(job, attempt),
  };

  constructor(
    private readonly database: Database,
    private readonly outbox: OutboxService,
    private readonly sender: WebhookSender,
    private readonly history: DeliveryHistoryService,
    events: EventsService,
  ) {
    outbox.register(this.topic);
    events.subscribeInBatches((tx, occurrences) => this.fanOut(tx, occurrences));
  }

  redeliver(tx: Transaction, delivery: Delivery): Promise<void> {
    return this.enqueue(tx, [delivery], { redelivery: true });
  }

  /** Every sign-in runs this, so with no webhook to tell it costs one statement. */
  private async fanOut(tx: Transaction, occurrences: Occurrence[]): Promise<void> {
    for (const { type, audience, id, rows } of groupsOf(occurrences)) {
      const values = [id, type, ...byColumn(rows)];
      await this.enqueue(tx, await tx.rows<DeliveryKeys>(createDeliveries(audience), values));
    }
  }

  private enqueue(
    tx: Transaction,
    deliveries: DeliveryKeys[],
    terms: Pick<DeliveryJob, 'redelivery'> = {},
  ): Promise<void> {
    const messages = deliveries.map(({ id, webhookId, userId }) => ({
      payload: { deliveryId: id, ...terms },
      // With a lane for each webhook, a slow receiver holds up nobody else.
      lane: webhookId,
      userId: userId ?? undefined,
    }));
    return this.outbox.addAll(tx, this.topic, messages);
  }

  private async attempt({ deliveryId, redelivery }: DeliveryJob, attempt: Attempt): Promise<void> {
    const { manager } = this.database;
    const delivery = await manager.findOneBy(Delivery, { id: deliveryId });
    const webhook = delivery && (await manager.findOneBy(Webhook, { id: delivery.webhookId }));
    if (!delivery || !webhook) return;

    if (!redelivery) {
      if (!delivery.isPending) return;
      if (!webhook.isActive) return this.history.cancel(delivery);
    }
    const { retryAfterSeconds, ...outcome } = await this.sender.send(
      webhook,
      delivery,
      attempt.signal,
    );
    const isLast = !redelivery && attempt.isLast;
    await this.history.record(webhook, delivery, outcome, { isLast });
    if (outcome.result === 'failed' && !redelivery && !isLast) {
      throw new AttemptFailure(`Webhook ${webhook.id}: ${outcome.error}`, { retryAfterSeconds });
    }
  }
}

function groupsOf(occurrences: Occurrence[]): EventGroup[] {
  const groups: EventGroup[] = [];
  for (const { event } of occurrences) {
    const [{ type }, data] = [event, publicData(event)];
    if (!data) continue;
    const [audience, id] = isOrganizationEvent(type)
      ? (['organization_id', event.organizationId] as const)
      : (['id', event.applicationId] as const);
    const last = groups.at(-1);
    if (last?.type === type && last.id === id) last.rows.push([data, event.userId]);
    else groups.push({ type, audience, id, rows: [[data, event.userId]] });
  }
  return groups;
}
