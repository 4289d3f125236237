import { Injectable } from '@nestjs/common';
import { Session, SessionsService } from '../../authentication/sessions/index.js';
import { demand, type OperatorCaller, type Reach, tenantOf } from '../../core/routing/index.js';
import { assertMayWriteTo, TenancyService } from '../../core/tenancy/index.js';
import { User } from '../../identity/users/index.js';
import {
  containing,
  Database,
  isUuid,
  pageWindow,
  ReportsService,
  type Slice,
  withoutUndefined,
} from '../../platform/index.js';
import { type Account, AccountSessionsService, sessionNotFound } from '../account/index.js';
import type { OwnedSession, SessionListQuery, SessionStatus } from './operator-session.dto.js';

const HAS_STATUS: Record<SessionStatus, string> = {
  active: 's.revokedAt IS NULL AND s.expiresAt > now()',
  expired: 's.revokedAt IS NULL AND s.expiresAt <= now()',
  revoked: 's.revokedAt IS NOT NULL',
};

const SORT_COLUMNS = {
  created_at: 's.createdAt',
  last_activity_at: 's.lastUsedAt',
  expires_at: 's.expiresAt',
};

/** Everyone's sign-ins and grants, as far as an operator's rights reach. */
@Injectable()
export class SessionAdminService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly sessions: SessionsService,
    private readonly accountSessions: AccountSessionsService,
    private readonly tenancy: TenancyService,
  ) {}

  list(reach: Reach, query: SessionListQuery): Promise<Slice<OwnedSession>> {
    const { user_id: userId, organization_id: organizationId, client_id: clientId } = query;
    const rows = this.database.manager
      .createQueryBuilder(Session, 's')
      // Every session has one. As an outer join, it is left out of the count.
      .leftJoinAndMapOne('s.owner', User, 'owner', 'owner.id = s.userId')
      .where(withoutUndefined({ userId, organizationId, clientId }));
    if (reach !== 'everywhere') rows.andWhere('s.organizationId = ANY (:organizationIds)', reach);
    if (query.active_only) rows.andWhere(HAS_STATUS.active);
    if (query.status) rows.andWhere(HAS_STATUS[query.status]);
    if (query.search) {
      rows.andWhere(
        '(owner.email ILIKE :search OR s.ipAddress ILIKE :search OR s.userAgent ILIKE :search)',
        { search: containing(query.search) },
      );
    }
    rows
      .orderBy(SORT_COLUMNS[query.sort ?? 'created_at'], query.order === 'asc' ? 'ASC' : 'DESC')
      .addOrderBy('s.id');
    return this.reports.page(tenantOf(reach, organizationId), rows, pageWindow(query)) as Promise<
      Slice<OwnedSession>
    >;
  }

  async revoke(caller: OperatorCaller, id: string): Promise<void> {
    const { rights } = caller;
    const session = isUuid(id) && (await this.database.manager.findOneBy(Session, { id }));
    const organization = session && (await this.tenancy.organization(session.organizationId));
    if (!organization || !rights.sees({ organizationId: organization.id })) throw sessionNotFound();
    demand(rights, 'session:revoke', { organizationId: organization.id });
    assertMayWriteTo(organization, rights);
    await this.sessions.revoke(caller, session);
  }

  /** @returns how many ended. Operators see grants beside sign-ins, so both count. */
  async revokeAll(account: Account): Promise<number> {
    const grants = await this.database.manager
      .createQueryBuilder(Session, 's')
      .where({ userId: account.user.id, kind: 'grant' })
      .andWhere(HAS_STATUS.active)
      .getCount();
    return grants + (await this.accountSessions.endAll(account));
  }
}
