import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

const VERSION = 'v1';
const CIPHER = 'aes-256-gcm';
const TAG = { authTagLength: 16 };

/**
 * Encrypts to `v1.<nonce>.<ciphertext>.<tag>`. The context is authenticated but not stored, so
 * a value that is copied into another row does not open there.
 */
export function seal(key: Buffer, plaintext: Buffer, context: string): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, key, nonce, TAG).setAAD(Buffer.from(context));
  const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final()]);
  const parts = [nonce, ciphertext, cipher.getAuthTag()];
  return [VERSION, ...parts.map((part) => part.toString('base64url'))].join('.');
}

/** @throws if the key or the context is another, or the value was altered. */
export function unseal(key: Buffer, sealed: string, context: string): Buffer {
  const [version, ...parts] = sealed.split('.');
  const [nonce, ciphertext, tag] = parts.map((part) => Buffer.from(part, 'base64url'));
  if (version !== VERSION || !nonce || !ciphertext || !tag) throw new Error('Not a sealed value');
  const decipher = createDecipheriv(CIPHER, key, nonce, TAG).setAAD(Buffer.from(context));
  decipher.setAuthTag(tag);
  return Buffer.concat([decipher.update(ciphertext), decipher.final()]);
}
