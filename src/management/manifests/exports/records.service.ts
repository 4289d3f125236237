import { Injectable } from '@nestjs/common';
import { IsNull, type SelectQueryBuilder } from 'typeorm';
import { OperatorRoleView, operatorRoleView, Role } from '../../../access/authorization/index.js';
import { demand, type OperatorRights, tenantOf } from '../../../core/routing/index.js';
import {
  applicationNotFound,
  organizationNotFound,
  OrganizationsService,
  OrganizationView,
  organizationView,
  TenancyService,
} from '../../../core/tenancy/index.js';
import {
  ClientSearchService,
  ClientView,
  clientView,
  RelyingPartiesService,
} from '../../../identity/clients/index.js';
import { Database, ReportsService } from '../../../platform/index.js';
import { AuditEntryView, AuditLogService, auditViewFor } from '../../audit-log/index.js';
import { UserListsService } from '../../user-admin/index.js';
import { columnsOf, type Rows } from './export-file.js';
import type {
  AuditExportQuery,
  ClientExportQuery,
  OrganizationExportQuery,
  UserExportQuery,
} from './export.dto.js';
import { USER_COLUMNS, userRows } from './user-rows.js';

const BATCH_SIZE = 200;

/** What an operator may export, in the form that the API's lists give it. */
@Injectable()
export class RecordsService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly tenancy: TenancyService,
    private readonly parties: RelyingPartiesService,
    private readonly organizationLists: OrganizationsService,
    private readonly userLists: UserListsService,
    private readonly clientLists: ClientSearchService,
    private readonly auditLog: AuditLogService,
  ) {}

  organizations(rights: OperatorRights, query: OrganizationExportQuery): Rows {
    const matching = this.organizationLists.matching(rights.reach('org:read'), query);
    const batches = this.inBatches(tenantOf(rights.reach('org:read')), matching, 'slug', (rows) =>
      rows.map((row) => organizationView(row, this.tenancy.issuer(row))),
    );
    return { columns: columnsOf(OrganizationView), batches };
  }

  async users(rights: OperatorRights, query: UserExportQuery): Promise<Rows> {
    await this.demandOver(rights, 'user:read', query.organization_id);
    return {
      columns: USER_COLUMNS,
      batches: userRows(
        this.reports,
        tenantOf(rights.reach('user:read'), query.organization_id),
        this.userLists.matching(rights, query),
      ),
    };
  }

  async clients(rights: OperatorRights, query: ClientExportQuery): Promise<Rows> {
    await this.demandOver(rights, 'client:read', query.organization_id);
    const batches = this.inBatches(
      tenantOf(rights.reach('client:read'), query.organization_id),
      this.clientLists.matching(rights, query),
      'id',
      async (clients) => {
        const views = [];
        for (const { id } of clients) {
          const party = await this.parties.findById(id);
          if (party) views.push(clientView(party));
        }
        return views;
      },
    );
    return { columns: columnsOf(ClientView), batches };
  }

  async roles(rights: OperatorRights, applicationId: string): Promise<Rows> {
    const appContext = await this.tenancy.application(applicationId);
    if (!appContext || !rights.sees(appContext.ids)) throw applicationNotFound();
    demand(rights, 'app:read', appContext.ids);
    const matching = this.database.manager
      .createQueryBuilder(Role, 'role')
      .where({ applicationId, workspaceId: IsNull() });
    const batches = this.inBatches(appContext.organization.id, matching, 'name', (roles) =>
      roles.map(operatorRoleView),
    );
    return { columns: columnsOf(OperatorRoleView), batches };
  }

  async audit(rights: OperatorRights, query: AuditExportQuery): Promise<Rows> {
    await this.demandOver(rights, 'audit:read', query.organization_id);
    const { since = query.start_date, until = query.end_date } = query;
    const batches = this.inBatches(
      tenantOf(rights.reach('audit:read'), query.organization_id),
      this.auditLog.matching(rights, { ...query, since, until }),
      'position',
      (entries) => entries.map(auditViewFor(rights)),
    );
    return { columns: columnsOf(AuditEntryView), batches };
  }

  /** An empty file would pass for an organization that has nothing. */
  private async demandOver(
    rights: OperatorRights,
    permission: string,
    organizationId?: string,
  ): Promise<void> {
    if (!organizationId) return;
    if (!rights.sees({ organizationId }) || !(await this.tenancy.organization(organizationId)))
      throw organizationNotFound();
    demand(rights, permission, { organizationId });
  }

  /**
   * Each batch is a query of its own, so a slow reader holds no connection and no transaction.
   * @param key unique and fixed, so that a row that exists throughout comes exactly once
   */
  private async *inBatches<T extends object>(
    tenant: string,
    matching: SelectQueryBuilder<T>,
    key: keyof T & string,
    toViews: (rows: T[]) => object[] | Promise<object[]>,
  ): AsyncGenerator<object[]> {
    const column = `${matching.alias}.${key}`;
    for (let last: T | undefined; ;) {
      const batch = matching.clone().orderBy(column).limit(BATCH_SIZE);
      if (last) batch.andWhere(`${column} > :last`, { last: last[key] });
      const rows = await this.reports.batch(tenant, batch);
      last = rows.at(-1);
      if (!last) return;
      yield await toViews(rows);
    }
  }
}
