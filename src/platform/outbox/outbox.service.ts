import { EventEmitter } from 'node:events';
import { Injectable } from '@nestjs/common';
import { byColumn, type Transaction } from '../database/index.js';

export interface Attempt {
  /** The message's id, the same on every attempt. */
  id: string;
  /** 1 for the first. */
  number: number;
  isLast: boolean;
  /** Aborts when the server has to stop. The message is then run again later. */
  signal: AbortSignal;
}

/** A kind of message. Its name and payload are stored, so they must stay readable for good. */
export interface Topic<Payload extends object> {
  name: string;
  /** The waits before the second and later attempts. After the last, the message is dropped. */
  retryDelaysSeconds: readonly number[];
  /** Throw to be tried again, or an `AttemptFailure` to say when. A message may be handled more than once. */
  handle(payload: Payload, attempt: Attempt): Promise<void>;
}

export interface WaitingMessage<Payload> {
  id: string;
  lane: string;
  payload: Payload;
}

interface MessageOptions {
  lane?: string;
  userId?: string;
  delayMs?: number;
}

/** A message that matches any of these is meant. */
interface Cancellation {
  ids?: string[];
  userId?: string;
  payloads?: { field: string; values: string[] };
}

const ADD = {
  name: 'add-to-outbox',
  text: `
  INSERT INTO outbox (topic, lane, payload, user_id, due_at)
  SELECT $1, lane, payload, user_id, now() + make_interval(secs => delay)
  FROM unnest($2::text[], $3::jsonb[], $4::text[], $5::float[]) added (lane, payload, user_id, delay)`,
};

@Injectable()
export class OutboxService extends EventEmitter<{ work: [] }> {
  readonly topics = new Map<string, Topic<object>>();
  private readonly announce = (): void => void this.emit('work');

  /** Call it from a constructor or `onModuleInit`, before the relay starts. */
  register<Payload extends object>(topic: Topic<Payload>): void {
    this.topics.set(topic.name, topic);
  }

  add<Payload extends object>(
    tx: Transaction,
    topic: Topic<Payload>,
    payload: Payload,
    options: MessageOptions = {},
  ): Promise<void> {
    return this.addAll(tx, topic, [{ payload, ...options }]);
  }

  async addAll<Payload extends object>(
    tx: Transaction,
    topic: Topic<Payload>,
    messages: (MessageOptions & { payload: Payload })[],
  ): Promise<void> {
    if (messages.length === 0) return;
    const rows = messages.map(({ lane, payload, userId, delayMs = 0 }) => [
      lane ? `${topic.name}:${lane}` : topic.name,
      payload,
      userId,
      delayMs / 1000,
    ]);
    await tx.execute(ADD, [topic.name, ...byColumn(rows)]);
    for (const { delayMs } of messages)
      tx.afterCommit(delayMs ? () => setTimeout(this.announce, delayMs).unref() : this.announce);
  }

  /** The messages of a topic that have not been handled yet, in some lanes or in all. */
  waiting<Payload>(
    tx: Transaction,
    topic: string,
    lanes?: string[],
  ): Promise<WaitingMessage<Payload>[]> {
    return tx.rows(
      `SELECT id, substr(lane, length(topic) + 2) AS lane, payload FROM outbox
       WHERE topic = $1 AND ($2::text[] IS NULL OR lane = ANY ($2))`,
      [topic, lanes?.map((lane) => `${topic}:${lane}`)],
    );
  }

  async cancel(
    tx: Transaction,
    topic: string,
    { ids = [], userId, payloads }: Cancellation,
  ): Promise<void> {
    await tx.execute(
      `DELETE FROM outbox
       WHERE topic = $1 AND (id = ANY ($2) OR user_id = $3 OR payload ->> $4 = ANY ($5))`,
      [topic, ids, userId, payloads?.field, payloads?.values],
    );
  }
}
