import { Injectable, type OnModuleInit, Optional } from '@nestjs/common';
import { verify } from '@node-rs/argon2';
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

/**
 * `argon2` makes the hashes, and `@node-rs/argon2` verifies them in a third of its time. Passwords
 * are hashed as NFC, so that `é` is the same however a keyboard composes it.
 */
@Injectable()
export class PasswordHasher implements OnModuleInit {
  private decoy = '';

  constructor(
    private readonly queue: HashingQueue,
    @Optional() private readonly cost: PasswordCost = new PasswordCost(),
  ) {}

  async onModuleInit(): Promise<void> {
    this.decoy = await this.hashNow(randomToken());
  }

  hash(organizationId: string, password: string): Promise<string> {
    return this.queue.run(organizationId, () => this.hashNow(password));
  }

  /** With no hash it takes just as long, so that timing does not tell who has an account. */
  async verify(
    organizationId: string,
    hash: string | undefined,
    password: string,
  ): Promise<boolean> {
    const isMatch = await this.queue.run(organizationId, () =>
      this.matches(hash ?? this.decoy, password),
    );
    return isMatch && hash !== undefined;
  }

  /**
   * A wrong password meets the decoy too, so that a cheap foreign hash is not refused sooner than ours.
   * @returns our own hash of the password, if it is the right one
   */
  verifyForeign(
    organizationId: string,
    hash: ForeignHash,
    password: string,
  ): Promise<string | undefined> {
    return this.queue.run(organizationId, async () => {
      if (await matchesForeign(hash, password)) return this.hashNow(password);
      await this.matches(this.decoy, password);
      return undefined;
    });
  }

  private hashNow(password: string): Promise<string> {
    return argon2.hash(password.normalize('NFC'), this.cost);
  }

  private async matches(hash: string, password: string): Promise<boolean> {
    try {
      return await verify(hash, password.normalize('NFC'));
    } catch (error) {
      // A manifest can bring a hash that has the right shape and does not decode. No password fits it.
      if ((error as NodeJS.ErrnoException).code !== 'InvalidArg') throw error;
      await verify(this.decoy, password);
      return false;
    }
  }
}
