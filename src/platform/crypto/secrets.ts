import { createHmac } from 'node:crypto';
import { seal, unseal } from './sealing.js';

/** Encrypts what must be read back, and hashes what is too short for a plain digest. */
export class Secrets {
  readonly #encryptionKey: Buffer;
  readonly #hashingKey: Buffer;

  constructor(encryptionKey: Buffer, hashingKey: Buffer) {
    this.#encryptionKey = encryptionKey;
    this.#hashingKey = hashingKey;
  }

  /** @param context what the value is and whose, such as `totp:<user id>` */
  encrypt(plaintext: string, context: string): string {
    return seal(this.#encryptionKey, Buffer.from(plaintext), context);
  }

  decrypt(sealed: string, context: string): string {
    return unseal(this.#encryptionKey, sealed, context).toString();
  }

  /** HMAC-SHA-512. Each purpose gives unrelated results for the same value. */
  derive(purpose: string, value: string): Buffer {
    return createHmac('sha512', this.#hashingKey).update(`${purpose}\0${value}`).digest();
  }

  /** The first half of `derive`, as text to store or compare. */
  keyedHash(purpose: string, value: string): string {
    return this.derive(purpose, value).toString('base64url', 0, 32);
  }
}
