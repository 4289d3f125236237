import { applyDecorators } from '@nestjs/common';
import { Column, ForeignKey, PrimaryColumn } from 'typeorm';

/** A random UUID primary key, made by the database unless one is given. */
export function IdColumn(): PropertyDecorator {
  return PrimaryColumn('uuid', { generated: 'uuid' });
}

/** The id of a row in `table`. By default this row is deleted with that one. */
export function Reference(
  table: string,
  options: { nullable?: boolean; primary?: boolean; onDelete?: 'SET NULL' | 'RESTRICT' } = {},
): PropertyDecorator {
  const { onDelete = 'CASCADE', ...column } = options;
  return applyDecorators(Column('uuid', column), ForeignKey(table, { onDelete }));
}

export function TimeColumn(options: { nullable?: boolean } = {}): PropertyDecorator {
  return Column('timestamptz', options);
}

export function CreatedAt(): PropertyDecorator {
  return Column('timestamptz', { default: () => 'now()' });
}

/** Moved by `Sql.update` alone, so that bookkeeping such as a last-used time leaves it be. */
export const UpdatedAt: () => PropertyDecorator = CreatedAt;
