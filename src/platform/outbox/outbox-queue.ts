import { setTimeout as sleep } from 'node:timers/promises';
import { InjectQueue, OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { OnApplicationBootstrap } from '@nestjs/common';
import { type Job, Queue } from 'bullmq';
import { RedisConnection, redisHint } from '../cache/index.js';
import { explainFailure } from '../database/index.js';
import { Logger } from '../telemetry/index.js';
import type { Lease } from './outbox-leases.service.js';
import { OutboxWorker } from './outbox-worker.js';

export const OUTBOX_QUEUE = 'outbox';

const HAND_OVER_TIMEOUT_MS = 2000;
const RETRY_MS = 1000;
/** Longer than a retry takes, so that a queue which keeps failing gets no message in between. */
const DISTRUST_MS = 3000;

/** Carries messages to whichever node is free, through BullMQ, for as long as that works. */
@Processor(OUTBOX_QUEUE, { concurrency: 4, runRetryDelay: RETRY_MS })
export class OutboxQueue extends WorkerHost implements OnApplicationBootstrap {
  private failedAt = -Infinity;
  private resuming?: NodeJS.Timeout;
  private closed = false;

  constructor(
    @InjectQueue(OUTBOX_QUEUE) private readonly queue: Queue<Lease>,
    private readonly attempts: OutboxWorker,
    private readonly redis: RedisConnection,
    private readonly logger: Logger,
  ) {
    super();
    queue.on('error', (err) => this.noteFailure(err));
  }

  /** On the database, BullMQ makes one attempt to get ready. Redis may come later. */
  async onApplicationBootstrap(): Promise<void> {
    if (this.redis.client) return;
    await Promise.all([this.queue.waitUntilReady(), this.worker.waitUntilReady()]).catch(
      explainFailure('Cannot open the job queue'),
    );
  }

  process(job: Job<Lease>): Promise<void> {
    return this.attempts.begin(job.data);
  }

  /** @returns whether the queue took them */
  async handOver(leases: Lease[]): Promise<boolean> {
    if (this.redisIsDown || this.failedLately) return false;
    const opts = { removeOnComplete: true, removeOnFail: true };
    const added = this.queue.addBulk(leases.map((data) => ({ name: 'message', data, opts })));
    const failure = await Promise.race([
      added.then(
        () => undefined,
        (error: Error) => error,
      ),
      sleep(HAND_OVER_TIMEOUT_MS, 'late' as const, { ref: false }),
    ]);
    if (failure) this.noteFailure(failure === 'late' ? new Error('It does not answer') : failure);
    return !failure;
  }

  async counts(): Promise<Record<string, number> | undefined> {
    // The queue's own connection would hold the question until Redis is back.
    return this.redisIsDown ? undefined : this.queue.getJobCounts('waiting', 'active');
  }

  /** By force, because a polite close waits for a Redis that is down. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.resuming);
    await this.worker.close(true);
    // Ends the worker's wait for its next job. Not awaited, as it first waits for a connection.
    void this.worker
      .getBackend()
      .disconnectBlocking(false)
      .catch(() => undefined);
    await this.queue.getBackend().close(true);
  }

  /** After most errors BullMQ asks again at once, which fills a core for as long as they last. */
  @OnWorkerEvent('error')
  onWorkerError(err: Error): void {
    this.noteFailure(err);
    if (this.closed || this.worker.isPaused()) return;
    void this.worker.pause(true);
    this.resuming = setTimeout(() => void this.worker.resume(), RETRY_MS).unref();
  }

  private get redisIsDown(): boolean {
    return Boolean(this.redis.client && !this.redis.ready);
  }

  private get failedLately(): boolean {
    return performance.now() - this.failedAt < DISTRUST_MS;
  }

  private noteFailure(err: Error): void {
    const isNews = !this.failedLately && !this.redisIsDown && !this.closed;
    this.failedAt = performance.now();
    this.logger[isNews ? 'warn' : 'debug'](
      { err, hint: this.redis.client && redisHint(err) },
      'The job queue fails; this node runs its messages itself',
    );
  }
}
