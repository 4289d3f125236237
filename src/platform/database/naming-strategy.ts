import { DefaultNamingStrategy, type Table } from 'typeorm';
import { snakeCase } from 'typeorm/util/StringUtils.js';

const MAX_IDENTIFIER_LENGTH = 63;

/** Names columns and constraints the way PostgreSQL would, so that SQL and errors read well. */
export class PostgresNamingStrategy extends DefaultNamingStrategy {
  override columnName(property: string, customName: string | undefined): string {
    return customName ?? snakeCase(property);
  }

  override primaryKeyName(table: Table | string): string {
    return this.constraintName(table, [], 'pkey');
  }

  override uniqueConstraintName(table: Table | string, columns: string[]): string {
    return this.constraintName(table, columns, 'key');
  }

  override foreignKeyName(table: Table | string, columns: string[]): string {
    return this.constraintName(table, columns, 'fkey');
  }

  override indexName(table: Table | string, columns: string[]): string {
    return this.constraintName(table, columns, 'idx');
  }

  private constraintName(table: Table | string, columns: string[], suffix: string): string {
    const stem = [this.getTableName(table), ...columns].join('_');
    return `${stem.slice(0, MAX_IDENTIFIER_LENGTH - suffix.length - 1)}_${suffix}`;
  }
}
