import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, UpdatedAt } from '../../platform/index.js';

@Entity('webhooks')
export class Webhook {
  @IdColumn() id!: string;
  @Index() @Reference('applications') applicationId!: string;
  @Column('text') url!: string;
  @Column('text', { array: true }) events!: string[];
  @Column('text') encryptedSecret!: string;
  @Column('boolean', { default: true }) isActive!: boolean;

  /** Deliveries that have used up their attempts since the last success. */
  @Column('integer', { default: 0 }) failureStreak!: number;

  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

export interface WebhookWithSecret {
  webhook: Webhook;
  secret: string;
}

export const secretContext = (webhookId: string): string => `webhook:${webhookId}`;
