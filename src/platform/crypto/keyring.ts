import { randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { type Settings, StartupError } from '../config/index.js';
import { DataKey } from './data-key.entity.js';
import { MasterKeyFile } from './master-key-file.js';
import { seal, unseal } from './sealing.js';
import { Secrets } from './secrets.js';

type DataKeys = Record<DataKey['purpose'], Buffer>;

/**
 * Unwraps the data keys, making them on the first start. Only these two rows depend on the master
 * key, so rotating it rewrites them and nothing else. Call it under the start-up lock.
 */
export async function openKeyring(manager: EntityManager, settings: Settings): Promise<Secrets> {
  const file = new MasterKeyFile(settings.dataDir);
  const masterKey = settings.masterKey ?? file.read();
  const rows = await manager.find(DataKey);

  if (rows.length === 0) {
    const keys = { encryption: randomBytes(32), hashing: randomBytes(32) };
    return store(manager, keys, masterKey ?? file.create());
  }
  if (!masterKey) {
    throw new StartupError(
      `This database holds encrypted secrets, but MASTER_KEY is not set and ${file.path} is missing.`,
    );
  }

  const current = unwrap(rows, masterKey);
  if (current) return new Secrets(current.encryption, current.hashing);
  const previous = settings.previousMasterKey && unwrap(rows, settings.previousMasterKey);
  if (previous) return store(manager, previous, masterKey);

  throw new StartupError(
    `${settings.masterKey ? 'MASTER_KEY' : `The MASTER_KEY in ${file.path}`} is not the key that ` +
      'this database was encrypted with. Restore the right one; to change keys, start once with ' +
      'the old one in PREVIOUS_MASTER_KEY.',
  );
}

async function store(manager: EntityManager, keys: DataKeys, masterKey: Buffer): Promise<Secrets> {
  const rows = (['encryption', 'hashing'] as const).map((purpose) => ({
    purpose,
    wrapped: seal(masterKey, keys[purpose], purpose),
  }));
  await manager.upsert(DataKey, rows, ['purpose']);
  return new Secrets(keys.encryption, keys.hashing);
}

function unwrap(rows: DataKey[], masterKey: Buffer): DataKeys | undefined {
  const open = (purpose: DataKey['purpose']): Buffer =>
    unseal(masterKey, rows.find((row) => row.purpose === purpose)?.wrapped ?? '', purpose);
  try {
    return { encryption: open('encryption'), hashing: open('hashing') };
  } catch {
    return undefined;
  }
}
