import pg from 'pg';
import { DataSource, getMetadataArgsStorage, type MigrationInterface } from 'typeorm';
import './changes/change.entity.js';
import { PostgresNamingStrategy } from './naming-strategy.js';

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

/** Runs `work` on one node at a time. The lock ends with its connection, so a crash frees it. */
export async function withStartupLock<T>(
  dataSource: DataSource,
  work: () => Promise<T>,
): Promise<T> {
  const runner = dataSource.createQueryRunner();
  try {
    await runner.query(`SELECT pg_advisory_lock(hashtextextended('doorwell:startup', 0))`);
    return await work();
  } finally {
    await runner.query('SELECT pg_advisory_unlock_all()').finally(() => runner.release());
  }
}
