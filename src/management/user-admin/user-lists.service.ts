import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'typeorm';
import { mayReadUsersOf, type OperatorRights, tenantOf } from '../../core/routing/index.js';
import {
  EVERY_ORGANIZATION,
  type Organizations,
  User,
  UserSearchService,
} from '../../identity/users/index.js';
import type { Slice } from '../../platform/index.js';
import { AllUsersQuery } from './operator-user.dto.js';

const HAS_FACTOR = 'EXISTS (SELECT FROM factors WHERE user_id = u.id AND verified_at IS NOT NULL)';

/** The users that an operator may see. */
@Injectable()
export class UserListsService {
  constructor(private readonly directory: UserSearchService) {}

  page(rights: OperatorRights, query: AllUsersQuery): Promise<Slice<User>> {
    const tenant = tenantOf(rights.reach('user:read'), query.organization_id);
    return this.directory.list(tenant, organizationsOf(rights, query), query, conditionOf(query));
  }

  matching(rights: OperatorRights, query: AllUsersQuery): SelectQueryBuilder<User> {
    return this.directory.matching(organizationsOf(rights, query), query, conditionOf(query));
  }
}

function organizationsOf(
  rights: OperatorRights,
  { organization_id: id }: AllUsersQuery,
): Organizations {
  if (id) return mayReadUsersOf(rights, id) ? id : [];
  const reach = rights.reach('user:read');
  return reach === 'everywhere' ? EVERY_ORGANIZATION : [...reach.organizationIds];
}

function conditionOf({ two_factor_enabled: wanted }: AllUsersQuery): string | undefined {
  return wanted === undefined ? undefined : `${wanted ? '' : 'NOT'} ${HAS_FACTOR}`;
}
