import { Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import {
  CurrentOrganization,
  invalidTransition,
  OPERATOR_API,
  Organization,
  organizationArchived,
  organizationSuspended,
} from '../../core/tenancy/index.js';
import {
  CurrentThrottle,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  Throttle,
  toPage,
} from '../../platform/index.js';
import { InvitationDestinationsService } from './invitation-destinations.service.js';
import { InvitationSearchService } from './invitation-search.service.js';
import {
  DestinationView,
  OperatorInvitationQuery,
  OperatorInvitationView,
} from './invitation.dto.js';
import { invitationNotFound } from './invitation.errors.js';
import { InvitationsService } from './invitations.service.js';
import { PendingInvitationsService } from './pending-invitations.service.js';

const INVITE = allow.operator('user:invite', 'organization');

@ApiTags('Operator: users')
@Controller(`${OPERATOR_API}/organizations/:orgId`)
export class OperatorPendingInvitationsController {
  constructor(
    private readonly search: InvitationSearchService,
    private readonly inviting: InvitationsService,
    private readonly pending: PendingInvitationsService,
    private readonly destinations: InvitationDestinationsService,
  ) {}

  @Get('invitations')
  @Route({
    summary: "List an organization's invitations that are pending or have recently expired",
    access: allow.operator('user:read', 'organization'),
    returns: pageOf(OperatorInvitationView),
  })
  async list(
    @CurrentOrganization() organization: Organization,
    @Query() query: OperatorInvitationQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<OperatorInvitationView>> {
    const slice = await this.search.list(organization, query);
    return toPage(slice, url, await this.search.prepare(slice.items));
  }

  @Post('invitations/:invitationId/resend')
  @Route({
    summary: 'Replace an invitation with a new one that offers the same',
    access: INVITE,
    returns: data(OperatorInvitationView),
    errors: [invitationNotFound, invalidTransition, organizationSuspended, organizationArchived],
  })
  async resend(
    @CurrentCaller() caller: Caller,
    @CurrentThrottle() throttle: Throttle,
    @CurrentOrganization() organization: Organization,
    @Param('invitationId') id: string,
  ): Promise<Data<OperatorInvitationView>> {
    const earlier = await this.search.get(organization, id);
    const { invitation } = await this.inviting.resend(caller, throttle, organization, earlier);
    return { data: (await this.search.prepare([invitation]))(invitation) };
  }

  @Delete('invitations/:invitationId')
  @Route({ summary: 'Withdraw an invitation', access: INVITE, errors: [invitationNotFound] })
  withdraw(
    @CurrentCaller() caller: Caller,
    @CurrentOrganization() organization: Organization,
    @Param('invitationId') id: string,
  ): Promise<void> {
    return this.pending.withdraw(caller, { organizationId: organization.id }, id);
  }

  @Get('invitation-destinations')
  @Route({
    summary: 'List where an invitation may lead',
    access: INVITE,
    returns: data([DestinationView]),
  })
  async listDestinations(
    @CurrentOrganization() organization: Organization,
  ): Promise<Data<DestinationView[]>> {
    return { data: await this.destinations.offered(organization) };
  }
}
