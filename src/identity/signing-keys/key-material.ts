import {
  createPrivateKey,
  createPublicKey,
  generateKeyPair,
  type KeyObject,
  randomUUID,
} from 'node:crypto';
import { promisify } from 'node:util';
import type { SigningAlgorithm } from '../../core/tenancy/index.js';
import type { Secrets } from '../../platform/index.js';
import type { SigningKey } from './signing-key.entity.js';

const generate = promisify(generateKeyPair);

/** Parsed once and kept, because parsing a key costs more than signing with it. */
export interface UsableKey extends Pick<SigningKey, 'id' | 'algorithm' | 'status'> {
  privateKey: KeyObject;
  publicKey: KeyObject;
}

export type NewKey = Pick<SigningKey, 'id' | 'organizationId' | 'algorithm' | 'privateKey'>;

export async function generateKey(
  secrets: Secrets,
  organizationId: string,
  algorithm: SigningAlgorithm,
): Promise<NewKey> {
  const { privateKey } = await (algorithm === 'RS256'
    ? generate('rsa', { modulusLength: 2048 })
    : generate('ec', { namedCurve: 'P-256' }));
  const key = { id: randomUUID(), organizationId, algorithm };
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  return { ...key, privateKey: secrets.encrypt(pem, contextOf(key)) };
}

export function openKey(secrets: Secrets, key: SigningKey): UsableKey {
  const privateKey = createPrivateKey(secrets.decrypt(key.privateKey, contextOf(key)));
  const { id, algorithm, status } = key;
  return { id, algorithm, status, privateKey, publicKey: createPublicKey(privateKey) };
}

function contextOf(key: Pick<SigningKey, 'id' | 'organizationId'>): string {
  return `signing-key:${key.organizationId}:${key.id}`;
}
