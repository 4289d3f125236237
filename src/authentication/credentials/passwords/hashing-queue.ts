import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import pLimit, { type LimitFunction } from 'p-limit';
import { MetricsService, Settings, unavailable } from '../../../platform/index.js';

/** Node's thread pool also serves files, DNS and keys, so hashing leaves two of its threads free. */
const MAX_THREADS = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 2);

/** About two seconds of work. Beyond it a quick refusal serves the caller better than a wait. */
const WAITING_PER_THREAD = 50;

/** A client that asks again the moment it is refused would otherwise keep the event loop busy. */
const REFUSAL_PAUSE_MS = 250;

/** Bounds how much password hashing runs and waits at once. */
@Injectable()
export class HashingQueue {
  private readonly queue: LimitFunction;
  private readonly maxWaiting: number;
  private reservations = 0;

  constructor(metrics: MetricsService, { workers }: Settings) {
    // Workers share the machine's cores.
    const threads = Math.min(Math.ceil(availableParallelism() / workers), MAX_THREADS);
    this.queue = pLimit(threads);
    this.maxWaiting = threads * WAITING_PER_THREAD;
    metrics.add({
      name: 'password_hashes',
      help: 'Password hashes that are being computed or wait for a thread.',
      type: 'gauge',
      read: () => [
        { labels: { state: 'waiting' }, value: this.queue.pendingCount },
        { labels: { state: 'active' }, value: this.queue.activeCount },
      ],
    });
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.isFull) return refuse();
    return this.queue(work);
  }

  /**
   * Reserves room for work that leads up to a hash. Otherwise a whole flood would do its lookups
   * whenever room for one came free, only to be refused after them.
   */
  async withReservation<T>(work: () => Promise<T>): Promise<T> {
    if (this.isFull || this.reservations >= this.maxWaiting) return refuse();
    this.reservations++;
    return work().finally(() => this.reservations--);
  }

  private get isFull(): boolean {
    return this.queue.pendingCount >= this.maxWaiting;
  }
}

async function refuse(): Promise<never> {
  await setTimeout(REFUSAL_PAUSE_MS);
  throw unavailable({ reason: 'password queue full', retryAfterSeconds: 2 });
}
