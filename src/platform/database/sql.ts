import type { ClientBase, Pool, QueryResultRow } from 'pg';
import type { EntityManager, ObjectLiteral, QueryResult } from 'typeorm';

export type EntityClass<T> = new () => T;

/** A statement for a hot path. PostgreSQL plans it once per connection, under its name. */
export interface PreparedStatement {
  name: string;
  text: string;
}

export type Statement = string | PreparedStatement;
export type Result = Pick<QueryResult, 'records' | 'affected'>;

/** What can run a query: the database, or one transaction on it. */
export abstract class Sql {
  /** TypeORM's entity API. */
  abstract readonly manager: EntityManager;

  protected abstract run(statement: Statement, values: unknown[]): Promise<Result>;

  async rows<T extends QueryResultRow>(statement: Statement, values: unknown[] = []): Promise<T[]> {
    return (await this.run(statement, values)).records as T[];
  }

  async row<T extends QueryResultRow>(
    statement: Statement,
    values?: unknown[],
  ): Promise<T | undefined> {
    return (await this.rows<T>(statement, values))[0];
  }

  /** @returns how many rows the statement touched */
  async execute(statement: Statement, values: unknown[] = []): Promise<number> {
    return (await this.run(statement, values)).affected ?? 0;
  }

  /** Inserts one row and returns it whole, with the database's defaults filled in. */
  async insert<T extends ObjectLiteral>(entity: EntityClass<T>, values: Partial<T>): Promise<T> {
    const row: ObjectLiteral = Object.assign(new entity(), values);
    await this.manager.insert<ObjectLiteral>(entity, row);
    for (const { propertyName } of this.manager.dataSource.getMetadata(entity).columns) {
      row[propertyName] ??= null;
    }
    return row as T;
  }

  /** Writes the changes that are not `undefined`, and returns a changed copy of the row. */
  async update<T extends { id: string }>(
    entity: EntityClass<T>,
    row: T,
    changes: Partial<T>,
  ): Promise<T> {
    const sent = withoutUndefined({
      ...changes,
      ...('updatedAt' in row && { updatedAt: new Date() }),
    });
    if (Object.keys(sent).length > 0) {
      await this.manager.update<ObjectLiteral>(entity, { id: row.id }, sent);
    }
    return Object.assign(new entity(), row, sent);
  }
}

/** TypeORM cannot name a statement, so these go to its driver. */
export async function runPrepared(
  driver: Pool | ClientBase,
  statement: PreparedStatement,
  values: unknown[],
): Promise<Result> {
  const { rows, rowCount } = await driver.query({ ...statement, values });
  return { records: rows, affected: rowCount ?? 0 };
}

export function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  ) as Partial<T>;
}

/** Turns rows, of which there is at least one, into an array for each parameter of an `unnest`. */
export function byColumn(rows: unknown[][]): unknown[][] {
  return (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
}

/** A `LIKE` pattern that finds the text anywhere, with its own `%` and `_` taken literally. */
export function containing(text: string): string {
  return `%${text.replace(/[\\%_]/g, '\\$&')}%`;
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Whether PostgreSQL takes the text as a `uuid`. Anything else names no row. */
export function isUuid(text: unknown): text is string {
  return typeof text === 'string' && UUID.test(text);
}

/** An SQL expression for the `uuid` that a text column spells in lower case, or else null. */
export function uuidIn(column: string): string {
  return `CASE WHEN ${column} ~ '${UUID.source}' THEN CAST(${column} AS uuid) END`;
}
