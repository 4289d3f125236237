import { once, setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { ChangeFeed } from '../database/index.js';
import { type Counter, Logger, MetricsService } from '../telemetry/index.js';
import { delayAfter } from './attempt-failure.js';
import {
  type Lease,
  LEASE_SECONDS,
  OutboxLeasesService,
  type StartedMessage,
} from './outbox-leases.service.js';
import { OutboxService } from './outbox.service.js';

const SHUTDOWN_GRACE_MS = 4000;
const UNKNOWN_TOPIC_DELAY_SECONDS = 1;

/**
 * Runs one attempt at a message. A job is only a pointer: its state and retries are in the row.
 * So a job ends as soon as its attempt has begun. Lanes alone limit how many attempts run, because
 * slow receivers could fill any number of slots that everyone shared.
 */
@Injectable()
export class OutboxWorker {
  private readonly running = new Set<Promise<unknown>>();
  private readonly shutdown = new AbortController();
  private readonly attempts: Counter;
  private stopping = false;

  constructor(
    private readonly outbox: OutboxService,
    private readonly leases: OutboxLeasesService,
    private readonly changes: ChangeFeed,
    private readonly logger: Logger,
    metrics: MetricsService,
  ) {
    this.attempts = metrics.counter('outbox_attempts_total', 'Attempts at outbox messages.');
    setMaxListeners(0, this.shutdown.signal);
  }

  /** Never rejects: whatever goes wrong, the lease lapses and the relay tries again. */
  async begin(lease: Lease): Promise<void> {
    const started = this.leases.start(lease);
    const attempt = started
      .then((message) => message && this.attempt(message))
      .catch((err: unknown) =>
        this.logger.warn({ err, message_id: lease.id }, 'Lost track of an outbox message'),
      )
      .finally(() => {
        this.running.delete(attempt);
        this.outbox.emit('work'); // its lane has room again
      });
    this.running.add(attempt);
    await Promise.allSettled([started]);
  }

  /** Gives attempts a moment to end, and hands the rest back. */
  async stop(): Promise<void> {
    this.stopping = true;
    const deadline = setTimeout(() => this.shutdown.abort(), SHUTDOWN_GRACE_MS);
    while (this.running.size > 0) await Promise.all(this.running);
    clearTimeout(deadline);
  }

  private async attempt(message: StartedMessage): Promise<void> {
    if (this.stopping) return this.leases.release(message, message.attempts, 0);
    const heartbeat = setInterval(
      () => void this.leases.renew(message).catch(() => undefined),
      (LEASE_SECONDS * 1000) / 3,
    );
    await this.handle(message).finally(() => clearInterval(heartbeat));
  }

  private async handle(message: StartedMessage): Promise<void> {
    const { id, payload, attempts } = message;
    const topic = this.outbox.topics.get(message.topic);
    // During an upgrade, a newer node may have queued it.
    if (!topic) return this.leases.release(message, attempts, UNKNOWN_TOPIC_DELAY_SECONDS);

    const { signal } = this.shutdown;
    const scheduled = topic.retryDelaysSeconds[attempts];
    const number = attempts + 1;
    await this.changes.catchUp();
    try {
      const isLast = scheduled === undefined;
      await untilAborted(signal, () => topic.handle(payload, { id, number, isLast, signal }));
      this.attempts({ topic: topic.name, result: 'done' }).value++;
    } catch (err) {
      if (signal.aborted) return this.leases.release(message, attempts, 0);
      const delay = delayAfter(err, scheduled);
      const result = delay === undefined ? 'given_up' : 'failed';
      this.attempts({ topic: topic.name, result }).value++;
      const context = { err, topic: topic.name, message_id: id, attempt: number };
      if (delay !== undefined) {
        this.logger.warn(context, `An outbox message failed; trying again in ${delay} s`);
        return this.leases.release(message, number, delay);
      }
      this.logger.error(context, 'An outbox message failed for the last time');
    }
    await this.leases.finish(message);
  }
}

/** Not every handler can be interrupted, and none may keep the server from stopping. */
async function untilAborted(signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  signal.throwIfAborted();
  const done = new AbortController();
  const aborted = once(signal, 'abort', { signal: done.signal });
  try {
    await Promise.race([aborted.then(() => signal.throwIfAborted()), Promise.resolve().then(work)]);
  } finally {
    done.abort();
  }
}
