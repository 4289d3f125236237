import { Injectable, type OnModuleInit, Optional } from '@nestjs/common';
import argon2 from 'argon2';
import { randomToken } from '../../../platform/index.js';
import type { ForeignHash } from './foreign-hash.js';
import { matchesForeign } from './foreign-verifier.js';
import { HashingQueue } from './hashing-queue.js';

/** No setting changes it. Only a test provides another, to `startServer`. */
export class PasswordCost {
  readonly type = argon2.argon2id;
  readonly memoryCost: number = 19 * 1024;
  readonly timeCost: number = 2;
  readonly parallelism: number = 1;
}

/** Passwords are hashed as NFC, so that `é` is the same however a keyboard composes it. */
@Injectable()
export class PasswordHasher implements OnModuleInit {
  private decoy = '';

  constructor(
    private readonly queue: HashingQueue,
    @Optional() private readonly cost: PasswordCost = new PasswordCost(),
  ) {}

  async onModuleInit(): Promise<void> {
    this.decoy = await this.hash(randomToken());
  }

  hash(password: string): Promise<string> {
    return this.queue.run(() => argon2.hash(password.normalize('NFC'), this.cost));
  }

  /** With no hash it takes just as long, so that timing does not tell who has an account. */
  async verify(hash: string | undefined, password: string): Promise<boolean> {
    const matches = await this.queue.run(() =>
      argon2.verify(hash ?? this.decoy, password.normalize('NFC')),
    );
    return matches && hash !== undefined;
  }

  /**
   * A wrong password is hashed too, so that a cheap foreign hash is not refused sooner than ours.
   * @returns our own hash of the password, if it is the right one
   */
  verifyForeign(hash: ForeignHash, password: string): Promise<string | undefined> {
    return this.queue.run(async () => {
      const matches = await matchesForeign(hash, password);
      const own = await argon2.hash(password.normalize('NFC'), this.cost);
      return matches ? own : undefined;
    });
  }
}
