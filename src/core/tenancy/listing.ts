import type { SelectQueryBuilder } from 'typeorm';
import {
  Choice,
  containing,
  OperatorPageQuery,
  pageWindow,
  ReportsService,
  type Slice,
} from '../../platform/index.js';
import { Reach, tenantOf } from '../routing/index.js';

export class NamedListQuery extends OperatorPageQuery {
  @Choice(['created_at', 'name'], { optional: true }) sort?: 'created_at' | 'name';
}

/** Searches and filters rows that have a name and a status. @param handle is searched too */
export function filterNamed<T extends object>(
  rows: SelectQueryBuilder<T>,
  query: { search?: string; status?: string },
  handle: string = 'slug',
): SelectQueryBuilder<T> {
  const { alias } = rows;
  if (query.status) rows.andWhere(`${alias}.status = :status`, { status: query.status });
  if (!query.search) return rows;
  return rows.andWhere(`(${alias}.name ILIKE :search OR ${alias}.${handle} ILIKE :search)`, {
    search: containing(query.search),
  });
}

export function pageNamed<T extends object>(
  reports: ReportsService,
  reach: Reach,
  rows: SelectQueryBuilder<T>,
  query: NamedListQuery,
): Promise<Slice<T>> {
  const { alias } = rows;
  rows
    .orderBy(
      query.sort === 'name' ? `lower(${alias}.name)` : `${alias}.createdAt`,
      query.order === 'asc' ? 'ASC' : 'DESC',
    )
    .addOrderBy(`${alias}.id`);
  return reports.page(tenantOf(reach), rows, pageWindow(query));
}
