import type { QueryResultRow } from 'pg';
import type { EntityManager, ObjectLiteral, QueryResult } from 'typeorm';

export type EntityClass<T> = new () => T;

/** What can run a query: the database, or one transaction on it. */
export abstract class Sql {
  /** TypeORM's entity API. */
  abstract readonly manager: EntityManager;

  protected abstract run(text: string, values: unknown[]): Promise<QueryResult>;

  async rows<T extends QueryResultRow>(text: string, values: unknown[] = []): Promise<T[]> {
    return (await this.run(text, values)).records as T[];
  }

  async row<T extends QueryResultRow>(text: string, values?: unknown[]): Promise<T | undefined> {
    return (await this.rows<T>(text, values))[0];
  }

  /** @returns how many rows the statement touched */
  async execute(text: string, values: unknown[] = []): Promise<number> {
    return (await this.run(text, values)).affected ?? 0;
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

export function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  ) as Partial<T>;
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
