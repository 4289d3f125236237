import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import {
  containing,
  Database,
  pageWindow,
  type Slice,
  withoutUndefined,
} from '../platform/index.js';
import { type DirectoryQuery, splitIds } from './directory.dto.js';
import { User } from './user.entity.js';

const MATCHES_SEARCH = `(u.email ILIKE :search OR u.name ILIKE :search OR u.nickname ILIKE :search
  OR concat_ws(' ', u.given_name, u.family_name) ILIKE :search)`;

const SORT_KEYS = {
  created_at: 'u.created_at',
  email: 'u.email',
  given_name: 'lower(u.given_name)',
  family_name: 'lower(u.family_name)',
  last_login_at: 'u.last_login_at',
};

export type UserSort = keyof typeof SORT_KEYS;
export const USER_SORTS = Object.keys(SORT_KEYS) as UserSort[];

export interface UserSearch extends DirectoryQuery {
  sort?: UserSort;
  order?: 'asc' | 'desc';
}

/** Lists an organization's users, by default the newest first. */
@Injectable()
export class Directory {
  constructor(private readonly database: Database) {}

  /** @param condition further SQL about the user `u`, from a module that knows more about them */
  async list(organizationId: string, query: UserSearch, condition?: string): Promise<Slice<User>> {
    const { search, email, status, external_id: externalId, ids } = query;
    const rows = this.database.manager.createQueryBuilder(User, 'u').where({
      ...withoutUndefined({ email, status, externalId, id: ids && In(splitIds(ids)) }),
      organizationId,
      deletedAt: IsNull(),
    });
    if (search) rows.andWhere(MATCHES_SEARCH, { search: containing(search) });
    if (condition) rows.andWhere(condition);

    const window = pageWindow(query);
    const [items, total] = await rows
      .orderBy(
        SORT_KEYS[query.sort ?? 'created_at'],
        query.order === 'asc' ? 'ASC' : 'DESC',
        'NULLS LAST',
      )
      .addOrderBy('u.id')
      .offset(window.skip)
      .limit(window.take)
      .getManyAndCount();
    return { items, total, window };
  }
}
