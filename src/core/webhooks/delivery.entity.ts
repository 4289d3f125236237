import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../platform/index.js';

/** One event for one webhook, with the outcome of the latest attempt to send it. */
@Entity('webhook_deliveries')
@Index(['webhookId', 'createdAt'])
export class Delivery {
  @IdColumn() id!: string;
  @Reference('webhooks') webhookId!: string;
  @Column('text') event!: string;
  @Column('jsonb') data!: object;

  /** Whose personal data `data`, and perhaps the reply, holds. */
  @Index() @Column('text', { nullable: true }) userId!: string | null;

  /** That user was purged, so no later reply is kept either. */
  @Column('boolean', { default: false }) isRedacted!: boolean;

  /** Whether a scheduled attempt is still to come. */
  @Column('boolean', { default: true }) isPending!: boolean;

  @Column('integer', { default: 0 }) attempts!: number;
  @Column('integer', { nullable: true }) responseStatus!: number | null;
  @Column('text', { nullable: true }) responseBody!: string | null;
  @Column('integer', { nullable: true }) durationMs!: number | null;
  @Column('text', { nullable: true }) error!: string | null;
  @TimeColumn({ nullable: true }) deliveredAt!: Date | null;
  @Index() @CreatedAt() createdAt!: Date;
}
