import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  CurrentThrottle,
  type Data,
  data,
  notFound,
  type Paged,
  pageOf,
  PublicUrl,
  Route,
  Throttle,
  toPage,
} from '../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../tenancy/index.js';
import { invalidTransition } from '../users/index.js';
import {
  CreateInvitationInput,
  InvitationListQuery,
  InvitationView,
  invitationView,
} from './invitation.dto.js';
import { Inviting } from './inviting.js';
import { invitationNotFound, PendingInvitations } from './pending-invitations.js';

const MANAGE = allow.permission('invitations:manage', { operator: 'user:invite' });

@ApiTags('Invitations')
@Controller(`${TENANT_API}/invitations`)
export class InvitationsController {
  constructor(
    private readonly inviting: Inviting,
    private readonly pending: PendingInvitations,
  ) {}

  @Post()
  @Route({
    summary: 'Invite someone by mail, with roles that they get on accepting',
    access: MANAGE,
    status: 201,
    returns: data(InvitationView),
    errors: [notFound, invalidTransition],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentThrottle() throttle: Throttle,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreateInvitationInput,
  ): Promise<Data<InvitationView>> {
    const request = {
      organization: tenant.organization,
      tenant,
      email: input.email,
      message: input.message,
      inviterName: input.inviter_name,
      redirectUrl: input.redirect_url,
    };
    const roles = (input.roles ?? []).map(({ role_id, scope = null }) => ({
      applicationId: tenant.application.id,
      roleId: role_id,
      scope,
    }));
    const { invitation } = await this.inviting.invite(caller, throttle, request, {
      roles,
      claims: [],
    });
    return { data: invitationView(invitation) };
  }

  @Get()
  @Route({ summary: 'List pending invitations', access: MANAGE, returns: pageOf(InvitationView) })
  async list(
    @CurrentTenant() tenant: Tenant,
    @Query() query: InvitationListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<InvitationView>> {
    return toPage(await this.pending.list(tenant, query), url, invitationView);
  }

  @Delete(':invitationId')
  @Route({ summary: 'Withdraw an invitation', access: MANAGE, errors: [invitationNotFound] })
  withdraw(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('invitationId') id: string,
  ): Promise<void> {
    return this.pending.withdraw(caller, tenant, id);
  }
}
