import { availableParallelism } from 'node:os';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import argon2 from 'argon2';
import pLimit from 'p-limit';
import { randomToken, unavailable } from '../../platform/index.js';

const COST = { type: argon2.argon2id, memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 } as const;

/** Node's thread pool also serves files, DNS and keys, so hashing leaves two of its threads free. */
const THREADS = Math.max(
  1,
  Math.min(availableParallelism(), (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 2),
);

/** About two seconds of work. Beyond it a quick refusal serves the caller better than a wait. */
const MAX_WAITING = THREADS * 50;

/** Passwords are hashed as NFC, so that `é` is the same however a keyboard composes it. */
@Injectable()
export class PasswordHasher implements OnModuleInit {
  private readonly queue = pLimit(THREADS);
  private decoy = '';

  async onModuleInit(): Promise<void> {
    this.decoy = await this.hash(randomToken());
  }

  hash(password: string): Promise<string> {
    return this.enqueue(() => argon2.hash(password.normalize('NFC'), COST));
  }

  /** With no hash it takes just as long, so that timing does not tell who has an account. */
  async verify(hash: string | undefined, password: string): Promise<boolean> {
    const matches = await this.enqueue(() =>
      argon2.verify(hash ?? this.decoy, password.normalize('NFC')),
    );
    return matches && hash !== undefined;
  }

  private async enqueue<T>(work: () => Promise<T>): Promise<T> {
    if (this.queue.pendingCount >= MAX_WAITING) {
      throw unavailable({ reason: 'password queue full', retryAfterSeconds: 2 });
    }
    return this.queue(work);
  }
}
