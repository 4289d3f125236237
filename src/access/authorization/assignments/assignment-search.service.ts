import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import type { Caller } from '../../../core/routing/index.js';
import type { AppContext } from '../../../core/tenancy/index.js';
import { readableAmong } from '../../../identity/clients/index.js';
import { User } from '../../../identity/users/index.js';
import {
  Database,
  pageWindow,
  ReportsService,
  type Slice,
  withoutUndefined,
} from '../../../platform/index.js';
import { withRoles } from '../roles/role-queries.js';
import { accountIdOf } from '../subject-query.js';
import type { AssignmentListQuery, ListedAssignment } from './assignment.dto.js';
import { Assignment, unexpired } from './assignment.entity.js';

/** Pages through an application's assignments, each with the account that holds it. */
@Injectable()
export class AssignmentSearchService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
  ) {}

  async list(
    caller: Caller,
    appContext: AppContext,
    query: AssignmentListQuery,
  ): Promise<Slice<ListedAssignment>> {
    const { manager } = this.database;
    const window = pageWindow(query);
    const filter = withoutUndefined({
      scope: query.scope,
      roleId: query.role_id,
      subject: query.user_id,
    });
    const matching = manager
      .createQueryBuilder(Assignment, 'assignment')
      .where({ ...filter, applicationId: appContext.application.id, expiresAt: unexpired() })
      .orderBy('assignment.createdAt', 'DESC')
      .addOrderBy('assignment.id');
    const { items: assignments, total } = await this.reports.page(
      appContext.organization.id,
      matching,
      window,
    );
    const accounts = await manager.findBy(User, {
      id: In(assignments.flatMap(({ subject }) => accountIdOf(subject) ?? [])),
      deletedAt: IsNull(),
    });
    const organizationIds = accounts.map(({ organizationId }) => organizationId);
    const readable = await readableAmong(this.database, caller, appContext, organizationIds);
    const visible = accounts.filter(({ organizationId }) => readable.includes(organizationId));
    const items = await withRoles(this.database, assignments, (assignment, role) => ({
      assignment,
      role,
      user: visible.find(({ id }) => id === assignment.subject),
    }));
    return { items, total, window };
  }
}
