import pg from 'pg';
import {
  DataSource,
  type EntityManager,
  getMetadataArgsStorage,
  MigrationExecutor,
  type MigrationInterface,
} from 'typeorm';
import './changes/change.entity.js';
import { PostgresNamingStrategy } from './naming-strategy.js';
import { explainFailure } from './startup-failures.js';

export type Migration = new () => MigrationInterface;

/** A data source for every entity that has been imported. */
export function createDataSource(
  connection: pg.PoolConfig,
  migrations: Migration[],
  onConnectionError: (error: Error) => void,
): DataSource {
  return new DataSource({
    type: 'postgres',
    driver: pg,
    extra: connection,
    poolErrorHandler: onConnectionError,
    entities: getMetadataArgsStorage().tables.map((table) => table.target),
    migrations,
    namingStrategy: new PostgresNamingStrategy(),
    uuidExtension: 'pgcrypto', // only names gen_random_uuid(), which PostgreSQL has built in
    installExtensions: false,
  });
}

/**
 * Runs `work` on one node at a time, in one transaction. The lock ends with that, so a crash frees
 * it, and it needs no session of its own behind a pooler.
 */
export function withStartupLock<T>(
  dataSource: DataSource,
  work: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  return dataSource.transaction(async (manager) => {
    await manager.query(`SELECT pg_advisory_xact_lock(hashtextextended('doorwell:startup', 0))`);
    return work(manager);
  });
}

/** Migrates within the transaction that `manager` is in. */
export function migrationsIn(manager: EntityManager): MigrationExecutor {
  return new MigrationExecutor(manager.dataSource, manager.queryRunner);
}

/** Call it under the start-up lock. @returns the names of those that were pending */
export async function applyMigrations(manager: EntityManager): Promise<string[]> {
  const applied = await migrationsIn(manager)
    .executePendingMigrations()
    .catch(explainFailure("Cannot bring the database's schema up to date"));
  return applied.map(({ name }) => name);
}
