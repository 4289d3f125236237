import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../platform/index.js';
import type { Actor } from '../routing/index.js';
import type { EventType } from './event-catalog.js';

/** Something that happened. It must hold no secret. */
export interface DomainEvent {
  type: EventType;
  organizationId?: string;
  applicationId?: string | null;
  userId?: string;
  roleId?: string;
  data?: Record<string, unknown>;
}

export type Subscriber = (tx: Transaction, event: DomainEvent, actor: Actor) => Promise<void>;

@Injectable()
export class EventsService {
  private readonly subscribers: Subscriber[] = [];

  /** A subscriber runs in the event's transaction, and leaves anything slow to the outbox. */
  subscribe(subscriber: Subscriber): void {
    this.subscribers.push(subscriber);
  }

  /** The audit entry and the webhooks that follow from it commit with the change or not at all. */
  async record(tx: Transaction, actor: Actor, event: DomainEvent): Promise<void> {
    for (const subscriber of this.subscribers) await subscriber(tx, event, actor);
  }
}
