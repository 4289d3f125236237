import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { limitReached, notAMember } from '../../access/authorization/index.js';
import { emailDomainNotAllowed } from '../../authentication/sign-in/index.js';
import { allow, type Caller, CurrentCaller, orMember, Route } from '../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  invalidTransition,
  TENANT_API,
} from '../../core/tenancy/index.js';
import {
  CurrentThrottle,
  type Data,
  data,
  either,
  notFound,
  type Paged,
  pageOf,
  PublicUrl,
  Throttle,
  toPage,
} from '../../platform/index.js';
import {
  type AnyInvitationView,
  CreateInvitationInput,
  InvitationListQuery,
  InvitationView,
  invitationView,
  WorkspaceInvitationView,
} from './invitation.dto.js';
import { invitationNotFound } from './invitation.errors.js';
import { InvitationsService } from './invitations.service.js';
import { PendingInvitationsService } from './pending-invitations.service.js';

const MANAGE = allow.permission('invitations:manage', { operator: 'user:invite' });
const INVITATION = either(InvitationView, WorkspaceInvitationView);

@ApiTags('Invitations')
@Controller(`${TENANT_API}/invitations`)
export class InvitationsController {
  constructor(
    private readonly inviting: InvitationsService,
    private readonly pending: PendingInvitationsService,
  ) {}

  @Post()
  @Route({
    summary: 'Invite someone by mail, with roles that they get on accepting',
    access: orMember(MANAGE, 'manage', 'input'),
    narrowedBy: { scope: ['roles'], workspace_id: ['body'] },
    notNarrowedBy: { expires_at: ['roles'] },
    status: 201,
    returns: data(INVITATION),
    errors: [notFound, invalidTransition, notAMember, emailDomainNotAllowed, limitReached],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentThrottle() throttle: Throttle,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: CreateInvitationInput,
  ): Promise<Data<AnyInvitationView>> {
    const request = {
      organization: appContext.organization,
      appContext,
      email: input.email,
      message: input.message,
      inviterName: input.inviter_name,
      redirectUrl: input.redirect_url,
    };
    const roles = (input.roles ?? []).map(({ role_id, scope = null }) => ({
      applicationId: appContext.application.id,
      roleId: role_id,
      scope,
    }));
    const invitation = input.workspace_id
      ? await this.inviting.inviteToWorkspace(caller, throttle, request, input.workspace_id, roles)
      : (await this.inviting.invite(caller, throttle, request, { roles, claims: [] })).invitation;
    return { data: invitationView(invitation) };
  }

  @Get()
  @Route({
    summary: 'List pending invitations',
    access: orMember({ ...MANAGE, orOperator: ['app:read', 'user:read'] }, 'read', 'input'),
    returns: pageOf(INVITATION),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: InvitationListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<AnyInvitationView>> {
    return toPage(await this.pending.list(appContext, query), url, invitationView);
  }

  @Delete(':invitationId')
  @Route({
    summary: 'Withdraw an invitation',
    access: orMember(MANAGE, 'manage', 'invitation'),
    errors: [invitationNotFound],
  })
  withdraw(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('invitationId') id: string,
  ): Promise<void> {
    return this.pending.withdraw(caller, { applicationId: appContext.application.id }, id);
  }
}
