import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ClientDirectory, clientNotFound } from '../clients/index.js';
import {
  AuditEntryView,
  type AuditPage,
  AuditQuery,
  AuditTrail,
  cursorPageOf,
  HistoryQuery,
} from '../events/index.js';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../platform/index.js';
import {
  CurrentOrganization,
  CurrentTenant,
  OPERATOR_API,
  Organization,
  Tenant,
} from '../tenancy/index.js';

const returns = cursorPageOf(AuditEntryView);

@ApiTags('Operator: audit')
@Controller(OPERATOR_API)
export class AuditController {
  constructor(
    private readonly trail: AuditTrail,
    private readonly clients: ClientDirectory,
  ) {}

  @Get('audit')
  @Route({ summary: 'Search the audit log', access: allow.operator('audit:read', 'some'), returns })
  search(
    @CurrentCaller() { rights }: OperatorCaller,
    @Query() query: AuditQuery,
  ): Promise<AuditPage> {
    return this.trail.search(rights.reach('audit:read'), query);
  }

  @Get(['organizations/:orgId/users/:userId/history', 'users/:userId/history'])
  @Route({ summary: "Read a user's history", access: allow.operator('user:read', 'user'), returns })
  ofUser(
    @CurrentOrganization() organization: Organization,
    @Param('userId') userId: string,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.trail.ofUser(organization.id, userId.toLowerCase(), query);
  }

  @Get('organizations/:orgId/history')
  @Route({
    summary: "Read an organization's history",
    access: allow.operator('org:read', 'organization'),
    returns,
  })
  ofOrganization(
    @CurrentOrganization() organization: Organization,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.trail.ofOrganization(organization.id, query);
  }

  @Get('applications/:appId/history')
  @Route({
    summary: "Read an application's history",
    access: allow.operator('app:read', 'application'),
    returns,
  })
  ofApplication(
    @CurrentTenant() { ids }: Tenant,
    @Query() query: HistoryQuery,
  ): Promise<AuditPage> {
    return this.trail.ofApplication(ids.applicationId, query);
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
    return this.trail.ofClient(client, query);
  }
}
