import { createCipheriv, createHmac, randomBytes } from 'node:crypto';

/**
 * What Laravel's `Encrypter::encryptString` gives for AES-256-CBC: encrypt-then-MAC, with the one
 * key for both, and the MAC taken over the base64 texts rather than over the bytes.
 */
export function encryptForLaravel(plaintext: string, key: Buffer): string {
  const ivBytes = randomBytes(16);
  const cipher = createCipheriv('aes-256-cbc', key, ivBytes);
  const value = Buffer.concat([cipher.update(plaintext, 'utf8'), cipher.final()]).toString(
    'base64',
  );
  const iv = ivBytes.toString('base64');
  const mac = createHmac('sha256', key)
    .update(iv + value)
    .digest('hex');
  return Buffer.from(JSON.stringify({ iv, value, mac, tag: '' })).toString('base64');
}
