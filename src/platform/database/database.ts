import type { Pool, QueryResultRow } from 'pg';
import type { DataSource, EntityManager, ObjectLiteral } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { type ChangeFeed } from './changes/change-feed.js';
import { isDeadlock } from './database-errors.js';
import { callOf } from './round-trip.js';
import { SharedReads } from './shared-reads.js';
import {
  type EntityClass,
  type PreparedStatement,
  type Result,
  runPrepared,
  Sql,
  type Statement,
} from './sql.js';
import { Transaction } from './transaction.js';

const DEADLOCK_RETRIES = 2;

export type Finder<T> = (sql: Sql, ...values: unknown[]) => Promise<T | null>;

export type Inserter<T> = (sql: Sql, values: Partial<T>) => Promise<T>;

export class Database extends Sql {
  readonly manager: EntityManager;
  private readonly pool: Pool;
  private readonly reads: SharedReads;

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: ChangeFeed,
  ) {
    super();
    this.manager = dataSource.manager;
    this.pool = (dataSource.driver as PostgresDriver).master as Pool;
    this.reads = new SharedReads(this.pool);
  }

  /** One row, by a statement that only reads and takes no lock. Those of a tick share a round trip. */
  async lookUp<T extends QueryResultRow>(
    statement: PreparedStatement,
    values: unknown[],
  ): Promise<T | undefined> {
    return (await this.lookUpAll<T>(statement, values))[0];
  }

  async lookUpAll<T extends QueryResultRow>(
    statement: PreparedStatement,
    values: unknown[],
  ): Promise<T[]> {
    return (await this.reads.read(callOf(statement, values))).records as T[];
  }

  /** `SELECT … FROM …` for rows with an entity's own property names. Its columns must need no transformer. */
  selectFrom<T extends ObjectLiteral>(entity: EntityClass<T>): string {
    return `SELECT ${this.columnsOf(entity)} FROM ${this.dataSource.getMetadata(entity).tableName}`;
  }

  /** Writes once what `findOneBy` would build on each call. */
  finder<T extends ObjectLiteral>(
    entity: EntityClass<T>,
    { name, where }: { name: string; where: string },
  ): Finder<T> {
    const statement = { name, text: `${this.selectFrom(entity)} WHERE ${where}` };
    return async (sql, ...values) => {
      const row = await (sql === this
        ? this.lookUp(statement, values)
        : sql.row(statement, values));
      return row ? Object.assign(new entity(), row) : null;
    };
  }

  /** The same for `insert`, with a statement for each set of columns that is given. */
  inserter<T extends ObjectLiteral>(entity: EntityClass<T>): Inserter<T> {
    const { columns, tableName } = this.dataSource.getMetadata(entity);
    const returning = this.columnsOf(entity);
    return async (sql, values) => {
      const given = columns.filter(({ propertyName }) => values[propertyName] !== undefined);
      const statement = {
        name: `insert-${tableName}-${columns.map((column) => Number(given.includes(column))).join('')}`,
        text: `INSERT INTO ${tableName} (${given.map(({ databaseName }) => `"${databaseName}"`).join()})
               VALUES (${given.map((_, at) => `$${at + 1}`).join()}) RETURNING ${returning}`,
      };
      const row = await sql.row(
        statement,
        given.map(({ propertyName }): unknown => values[propertyName]),
      );
      return Object.assign(new entity(), row);
    };
  }

  /** Commits if `work` returns and rolls back if it throws. A deadlock's victim runs again. */
  async transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    for (let retries = 0; ; retries++) {
      try {
        return await this.attempt(work);
      } catch (error) {
        if (!isDeadlock(error) || retries === DEADLOCK_RETRIES) throw error;
      }
    }
  }

  private columnsOf<T extends ObjectLiteral>(entity: EntityClass<T>): string {
    return this.dataSource
      .getMetadata(entity)
      .columns.filter(({ isSelect }) => isSelect)
      .map(({ databaseName, propertyName }) => `"${databaseName}" AS "${propertyName}"`)
      .join(', ');
  }

  private async attempt<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    const runner = this.dataSource.createQueryRunner();
    const tx = new Transaction(runner);
    let result: T;
    try {
      await runner.startTransaction();
      result = await work(tx);
      await tx.commit();
    } catch (error) {
      // On a broken connection the rollback fails too, and the first error is the one to tell.
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    } finally {
      await runner.release();
    }
    this.changes.noteOwnCommit(tx.staleTags);
    for (const listener of tx.commitListeners) listener();
    return result;
  }

  protected async run(statement: Statement, values: unknown[]): Promise<Result> {
    if (typeof statement !== 'string') return runPrepared(this.pool, statement, values);
    const runner = this.dataSource.createQueryRunner();
    try {
      return await runner.query(statement, values, true);
    } finally {
      await runner.release();
    }
  }
}
