import { setMaxListeners } from 'node:events';
import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { Job } from 'bullmq';
import { ChangeFeed, Logger } from '../../platform/index.js';
import { type Lease, LEASE_SECONDS, OutboxLeases, type StartedMessage } from './outbox-leases.js';
import { Outbox } from './outbox.js';

export const OUTBOX_QUEUE = 'outbox';

/** Jobs wait on other servers, so many can run at once. */
const CONCURRENCY = 200;
const SHUTDOWN_GRACE_MS = 4000;

/** Runs one attempt at a message. A job is only a pointer: its state and retries are in the row. */
@Processor(OUTBOX_QUEUE, { concurrency: CONCURRENCY })
export class OutboxWorker extends WorkerHost {
  private readonly running = new Set<Promise<void>>();
  private readonly shutdown = new AbortController();
  private stopping = false;

  constructor(
    private readonly outbox: Outbox,
    private readonly leases: OutboxLeases,
    private readonly changes: ChangeFeed,
    private readonly logger: Logger,
  ) {
    super();
    setMaxListeners(0, this.shutdown.signal);
  }

  process(job: Job<Lease>): Promise<void> {
    return this.run(job.data);
  }

  /** Never rejects: whatever goes wrong, the lease lapses and the relay tries again. */
  async run(lease: Lease): Promise<void> {
    if (this.stopping) return;
    const attempt = this.attempt(lease).catch((err: unknown) =>
      this.logger.warn({ err, message_id: lease.id }, 'Lost track of an outbox message'),
    );
    this.running.add(attempt);
    await attempt;
    this.running.delete(attempt);
    this.outbox.emit('work'); // its lane has room again
  }

  async stop(): Promise<void> {
    this.stopping = true;
    const deadline = setTimeout(() => this.shutdown.abort(), SHUTDOWN_GRACE_MS);
    await Promise.all(this.running).finally(() => clearTimeout(deadline));
    await this.worker.close(true); // forced, because a polite close waits for a Redis that is down
  }

  @OnWorkerEvent('error')
  onQueueError(err: Error): void {
    this.logger.debug({ err }, 'The queue is unreachable');
  }

  private async attempt(lease: Lease): Promise<void> {
    const message = await this.leases.start(lease);
    if (!message) return;
    const heartbeat = setInterval(
      () => void this.leases.renew(message).catch(() => undefined),
      (LEASE_SECONDS * 1000) / 3,
    );
    await this.handle(message).finally(() => clearInterval(heartbeat));
  }

  private async handle(message: StartedMessage): Promise<void> {
    const topic = this.outbox.topics.get(message.topic);
    if (!topic) return;
    const { signal } = this.shutdown;
    const delay = topic.retryDelaysSeconds[message.attempts];
    const number = message.attempts + 1;
    await this.changes.catchUp();
    try {
      await topic.handle(message.payload, {
        id: message.id,
        number,
        isLast: delay === undefined,
        signal,
      });
    } catch (err) {
      if (signal.aborted) return this.leases.release(message, message.attempts, 0);
      const context = { err, topic: topic.name, message_id: message.id, attempt: number };
      if (delay !== undefined) {
        this.logger.warn(context, `An outbox message failed; trying again in ${delay} s`);
        return this.leases.release(message, number, delay);
      }
      this.logger.error(context, 'An outbox message failed for the last time');
    }
    await this.leases.finish(message);
  }
}
