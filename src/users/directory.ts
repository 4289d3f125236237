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

/** Lists an organization's users, newest first. */
@Injectable()
export class Directory {
  constructor(private readonly database: Database) {}

  async list(organizationId: string, query: DirectoryQuery): Promise<Slice<User>> {
    const { search, email, status, external_id: externalId, ids } = query;
    const rows = this.database.manager.createQueryBuilder(User, 'u').where({
      ...withoutUndefined({ email, status, externalId, id: ids && In(splitIds(ids)) }),
      organizationId,
      deletedAt: IsNull(),
    });
    if (search) rows.andWhere(MATCHES_SEARCH, { search: containing(search) });

    const window = pageWindow(query);
    const [items, total] = await rows
      .orderBy('u.createdAt', 'DESC')
      .addOrderBy('u.id')
      .offset(window.skip)
      .limit(window.take)
      .getManyAndCount();
    return { items, total, window };
  }
}
