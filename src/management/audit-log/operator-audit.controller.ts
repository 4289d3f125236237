import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { workspaceNotFound } from '../../access/authorization/index.js';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  CurrentOrganization,
  OPERATOR_API,
  Organization,
} from '../../core/tenancy/index.js';
import { clientNotFound, ClientSearchService } from '../../identity/clients/index.js';
import { cursorPageOf } from '../../platform/index.js';
import { AuditLogService, type AuditPage } from './audit-log.service.js';
import { AuditEntryView, AuditQuery, HistoryQuery } from './operator-audit.dto.js';

const returns = cursorPageOf(AuditEntryView);

@ApiTags('Operator: audit')
@Controller(OPERATOR_API)
export class AuditController {
  constructor(
    private readonly auditLog: AuditLogService,
    private readonly clients: ClientSearchService,
  ) {}

  @Get('audit')
  @Route({ summary: 'Search the audit log', access: allow.operator('audit:read', 'some'), returns })
  search(
    @CurrentCaller() { rights }: OperatorCaller,
    @Query() query: AuditQuery,
  ): Promise<AuditPage> {
    return this.auditLog.search(rights, query);
  }

  @Get(['organizations/:orgId/users/:userId/history', 'users/:userId/history'])
  @Route({ summary: "Read a user's history", access: allow.operator('user:read', 'user'), returns })
  ofUser(
    @CurrentCaller() { rights }: OperatorCaller,
    @CurrentOrganization() organization: Organization,
    @Param('userId') userId: string,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.auditLog.ofUser(rights, organization.id, userId.toLowerCase(), query);
  }

  @Get('organizations/:orgId/history')
  @Route({
    summary: "Read an organization's history",
    access: allow.operator('org:read', 'organization'),
    returns,
  })
  ofOrganization(
    @CurrentCaller() { rights }: OperatorCaller,
    @CurrentOrganization() organization: Organization,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.auditLog.ofOrganization(rights, organization.id, query);
  }

  @Get('organizations/:orgId/workspaces/:workspaceId/history')
  @Route({
    summary: "Read a workspace's history",
    access: allow.operator('user:read', 'organization'),
    returns,
    errors: [workspaceNotFound],
  })
  ofWorkspace(
    @CurrentCaller() { rights }: OperatorCaller,
    @CurrentOrganization() organization: Organization,
    @Param('workspaceId') id: string,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.auditLog.ofWorkspace(rights, organization.id, id, query);
  }

  @Get('applications/:appId/history')
  @Route({
    summary: "Read an application's history",
    access: allow.operator('app:read', 'application'),
    returns,
  })
  ofApplication(
    @CurrentCaller() { rights }: OperatorCaller,
    @CurrentAppContext() { ids }: AppContext,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.auditLog.ofApplication(rights, ids, query);
  }

  @Get('clients/:id/history')
  @Route({
    summary: "Read a client's history",
    access: allow.operator('client:read', 'some'),
    returns,
    errors: [clientNotFound],
  })
  async ofClient(
    @CurrentCaller() { rights }: OperatorCaller,
    @Param('id') id: string,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    const { client } = await this.clients.get(rights, id);
    return this.auditLog.ofClient(rights, client, query);
  }
}
