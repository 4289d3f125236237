import { Injectable } from '@nestjs/common';
import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import {
  ContentionService,
  FairQueue,
  FairShares,
  MetricsService,
  Settings,
  unavailable,
} from '../../../platform/index.js';

/** Node's thread pool also serves files, DNS and keys, so hashing leaves two of its threads free. */
const MAX_THREADS = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 2);

/** A second or two of work. Beyond it a quick refusal serves the caller better than a wait. */
const HASHES_PER_THREAD = 100;

/** A client that asks again the moment it is refused would otherwise keep the event loop busy. */
const REFUSAL_PAUSE_MS = 250;

/** Bounds how much password hashing runs and waits at once, and shares it between organizations. */
@Injectable()
export class HashingQueue {
  private readonly queue: FairQueue;
  private readonly hashes: FairShares;
  private readonly reservations: FairShares;

  constructor(metrics: MetricsService, contention: ContentionService, { workers }: Settings) {
    // Workers share the machine's cores.
    const cores = Math.ceil(availableParallelism() / workers);
    const threads = Math.min(cores, MAX_THREADS);
    this.queue = new FairQueue(threads, () =>
      contention.isShared ? Math.max(1, cores - 1) : cores,
    );
    this.hashes = new FairShares(threads * HASHES_PER_THREAD);
    this.reservations = new FairShares(threads * HASHES_PER_THREAD);
    metrics.add({
      name: 'password_hashes',
      help: 'Password hashes that are being computed or wait for a thread.',
      type: 'gauge',
      read: () => [
        { labels: { state: 'waiting' }, value: this.hashes.taken - this.queue.running },
        { labels: { state: 'active' }, value: this.queue.running },
      ],
    });
  }

  run<T>(organizationId: string, work: () => Promise<T>): Promise<T> {
    if (!this.hashes.hasRoomFor(organizationId)) return refuse();
    return this.hashes.hold(organizationId, () => this.queue.run(organizationId, work));
  }

  /**
   * Reserves room for work that leads up to a hash. Otherwise a whole flood would do its lookups
   * whenever room for one came free, only to be refused after them.
   */
  withReservation<T>(organizationId: string, work: () => Promise<T>): Promise<T> {
    if (!this.hashes.hasRoomFor(organizationId) || !this.reservations.hasRoomFor(organizationId))
      return refuse();
    return this.reservations.hold(organizationId, work);
  }
}

async function refuse(): Promise<never> {
  await setTimeout(REFUSAL_PAUSE_MS);
  throw unavailable({ reason: 'password queue full', retryAfterSeconds: 2 });
}
