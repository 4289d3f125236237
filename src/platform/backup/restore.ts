import type { DataSource, EntityManager, MigrationExecutor } from 'typeorm';
import { type Settings, StartupError } from '../config/index.js';
import { openKeyring } from '../crypto/index.js';
import { migrationsIn, withStartupLock } from '../database/index.js';
import { type Bytes, decode } from './archive.js';
import { BareSql, KEY_TABLE, listTables, prepareSession } from './catalog.js';
import { Loader } from './loader.js';
import type { BackupRecord, Header, Summary } from './records.js';

export interface Restored extends Summary {
  /** The migrations that are newer than the backup, and ran on its data. */
  migrated: string[];
  leftOut: string[];
}

/**
 * Builds the schema that the backup had, fills it, and then migrates as an upgrade would. It is all
 * one transaction, so after any failure the database is as empty as it was.
 */
export async function restoreBackup(
  dataSource: DataSource,
  settings: Settings,
  bytes: Bytes,
): Promise<Restored> {
  const records = decode(bytes);
  try {
    const header = (await records.next()).value as Header;
    return await withStartupLock(dataSource, (manager) => fill(manager, settings, header, records));
  } finally {
    await records.return(undefined);
  }
}

async function fill(
  manager: EntityManager,
  settings: Settings,
  header: Header,
  records: AsyncIterable<BackupRecord>,
): Promise<Restored> {
  const sql = new BareSql(manager);
  await prepareSession(sql);
  if ((await listTables(sql)).length > 0) {
    const target = settings.databaseUrl ? 'at DATABASE_URL' : `in ${settings.dataDir}`;
    throw new StartupError(
      `The database ${target} is not empty. Restore into a new one, before Doorwell first starts on it.`,
    );
  }
  const executor = migrationsIn(manager);
  await buildSchema(executor, header.migrations);

  const loader = await Loader.open(sql);
  for await (const record of records) {
    if (record.type === 'sequences') await loader.advance(record);
    if (record.type !== 'rows') continue;
    await loader.insert(record);
    if (record.table === KEY_TABLE) await assertMasterKey(manager, settings);
  }
  await loader.close();

  const migrated = await executor.executePendingMigrations();
  return {
    createdAt: header.createdAt,
    rows: loader.rows,
    migrated: migrated.map(({ name }) => name),
    leftOut: [...loader.leftOut],
  };
}

async function buildSchema(executor: MigrationExecutor, names: string[]): Promise<void> {
  const known = await executor.getPendingMigrations();
  const needed = names.map((name) => {
    const migration = known.find((candidate) => candidate.name === name);
    if (migration) return migration;
    throw new StartupError(
      `The backup is from a newer Doorwell, which has the migration ${name}. Upgrade, then restore.`,
    );
  });
  for (const migration of needed) await executor.executeMigration(migration);
}

async function assertMasterKey(manager: EntityManager, settings: Settings): Promise<void> {
  await openKeyring(manager, settings).catch((cause: unknown) => {
    if (!(cause instanceof StartupError)) throw cause;
    const message = 'The backup needs the master key that was in use when it was made.';
    throw new StartupError(`${message}\n${cause.message}`, { cause });
  });
}
