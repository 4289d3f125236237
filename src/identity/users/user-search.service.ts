import { Injectable } from '@nestjs/common';
import { Any, In, IsNull, type SelectQueryBuilder } from 'typeorm';
import {
  containing,
  Database,
  type PageWindow,
  pageWindow,
  readPage,
  ReportsService,
  type Slice,
  Sql,
  withoutUndefined,
} from '../../platform/index.js';
import { type DirectoryQuery, splitIds } from './user-search.dto.js';
import { User } from './user.entity.js';
import { usernameKey } from './username.js';

const SORT_KEYS = {
  created_at: 'u.created_at',
  email: 'u.email',
  given_name: 'lower(u.given_name)',
  family_name: 'lower(u.family_name)',
  last_login_at: 'u.last_login_at',
};

export type UserSort = keyof typeof SORT_KEYS;
export const USER_SORTS = Object.keys(SORT_KEYS) as UserSort[];

/** These are never null, and saying where nulls go would keep their indexes from being used. */
const INDEXED_SORTS: readonly UserSort[] = ['created_at', 'email'];

/** A term is common if this many of the newest users match it. */
const COMMON = { matches: 50, among: 1000 };

const HAS_USERNAME = `(u.organization_id, u.id) IN
  (SELECT organization_id, user_id FROM usernames WHERE key = :key)`;

export interface UserSearch extends DirectoryQuery {
  sort?: UserSort;
  order?: 'asc' | 'desc';
}

export const EVERY_ORGANIZATION: unique symbol = Symbol('every organization');

/** One id, several, or all. */
export type Organizations = string | string[] | typeof EVERY_ORGANIZATION;

interface Order {
  key: string;
  direction: 'ASC' | 'DESC';
  nulls?: 'NULLS LAST';
}

type Rows = SelectQueryBuilder<User>;

/**
 * Lists users, by default the newest first.
 *
 * Without an extension no index finds a substring, and an exact total has to see every match anyway.
 * So a search reads all of the users, and the aim is to do so only once. A common term fills its
 * page from the first entries of an index, which leaves the count. A rare one would need a second
 * pass for its page, so its few matches are collected, and then both counted and sorted.
 */
@Injectable()
export class UserSearchService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
  ) {}

  /** @param tenant in whose turn it is read */
  list(
    tenant: string,
    organizations: Organizations,
    query: UserSearch,
    condition?: string,
  ): Promise<Slice<User>> {
    const [rows, { search }] = [this.matching(organizations, query, condition), query];
    const [order, window] = [orderOf(query), pageWindow(query)];
    return this.reports.query(tenant, rows, async (bound, sql) =>
      search && !(await isCommon(sql, organizations, search))
        ? collect(sql, bound, order, window)
        : readPage(sorted(bound, order), window),
    );
  }

  /** @param condition further SQL about the user `u`, from a module that knows more about them */
  matching(organizations: Organizations, query: UserSearch, condition?: string): Rows {
    const { search, email, status, external_id: externalId, ids } = query;
    const organizationId = Array.isArray(organizations) ? Any(organizations) : organizations;
    const rows = this.database.manager.createQueryBuilder(User, 'u').where({
      ...withoutUndefined({ email, status, externalId, id: ids && In(splitIds(ids)) }),
      ...(organizationId !== EVERY_ORGANIZATION && { organizationId }),
      deletedAt: IsNull(),
      ...(!ids && { purgedAt: IsNull() }),
    });
    if (condition) rows.andWhere(condition);
    if (query.username) rows.andWhere(HAS_USERNAME, { key: usernameKey(query.username) });
    if (search) rows.andWhere('u.search_text LIKE lower(:search)', { search: containing(search) });
    return rows;
  }
}

async function isCommon(sql: Sql, organizationId: Organizations, search: string): Promise<boolean> {
  // No index orders the users of just some organizations.
  if (Array.isArray(organizationId)) return false;
  const found = await sql.row(
    `SELECT 1 FROM (
         SELECT search_text FROM users WHERE $1::uuid IS NULL OR organization_id = $1
         ORDER BY created_at DESC LIMIT ${COMMON.among}
       ) newest WHERE search_text LIKE lower($2) HAVING count(*) >= ${COMMON.matches}`,
    [organizationId === EVERY_ORGANIZATION ? null : organizationId, containing(search)],
  );
  return found !== undefined;
}

async function collect(
  sql: Sql,
  rows: Rows,
  order: Order,
  window: PageWindow,
): Promise<Slice<User>> {
  const { key, direction, nulls = '' } = order;
  const [matches, values] = rows.select('u.id', 'id').addSelect(key, 'key').getQueryAndParameters();
  const found = await sql.row<{ total: number; ids: string[] }>(
    `WITH matches AS MATERIALIZED (${matches})
       SELECT (SELECT count(*)::int FROM matches) AS total, ARRAY(
         SELECT id FROM matches ORDER BY key ${direction} ${nulls}, id ${direction}
         OFFSET ${window.skip} LIMIT ${window.take}) AS ids`,
    values,
  );
  const page = sql.manager.createQueryBuilder(User, 'u').where({ id: In(found?.ids ?? []) });
  return { items: await sorted(page, order).getMany(), total: found?.total ?? 0, window };
}

function orderOf({ sort = 'created_at', order }: UserSearch): Order {
  return {
    key: SORT_KEYS[sort],
    direction: order === 'asc' ? 'ASC' : 'DESC',
    nulls: INDEXED_SORTS.includes(sort) ? undefined : 'NULLS LAST',
  };
}

function sorted(rows: Rows, { key, direction, nulls }: Order): Rows {
  return rows.orderBy(key, direction, nulls).addOrderBy('u.id', direction);
}
