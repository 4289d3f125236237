import { Body, Controller, Post, Res } from '@nestjs/common';
import { ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import {
  assertOpen,
  CurrentOrganization,
  invalidTransition,
  OPERATOR_API,
  Organization,
  organizationArchived,
  organizationSuspended,
} from '../../core/tenancy/index.js';
import { CurrentThrottle, type Data, data, notFound, Throttle } from '../../platform/index.js';
import {
  InvitationPreviewView,
  InvitedUserView,
  InviteUserInput,
  PreviewInvitationInput,
} from './invitation.dto.js';
import { type InvitationRequest, InvitationsService } from './invitations.service.js';

const INVITE = allow.operator('user:invite', 'organization');

@ApiTags('Operator: users')
@Controller(`${OPERATOR_API}/organizations/:orgId/users/invite`)
export class OperatorInvitationsController {
  constructor(private readonly inviting: InvitationsService) {}

  @Post()
  @Route({
    summary: 'Invite someone by mail, with roles and claims that they get on accepting',
    access: INVITE,
    narrowedBy: { scope: ['roles'] },
    status: 201,
    returns: data(InvitedUserView),
    errors: [notFound, invalidTransition, organizationSuspended, organizationArchived],
  })
  @ApiResponse({
    status: 200,
    description: 'The user existed',
    schema: data(InvitedUserView).schema,
  })
  async invite(
    @CurrentCaller() caller: Caller,
    @CurrentThrottle() throttle: Throttle,
    @CurrentOrganization() organization: Organization,
    @Body() input: InviteUserInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Data<InvitedUserView>> {
    assertOpen(organization); // or the link could not be used
    const offer = {
      roles: (input.roles ?? []).map((role) => ({ ...role, scope: role.scope ?? null })),
      claims: input.claims ?? [],
    };
    const request = { ...requestOf(organization, input), redirectUrl: input.redirectUrl };
    const { invitation, created } = await this.inviting.invite(caller, throttle, request, offer);
    const { email, expiresAt } = invitation;
    const userId = invitation.userId as string;
    reply.status(created ? 201 : 200);
    return { data: { userId, email, created, invitationSent: true, expiresAt } };
  }

  @Post('preview')
  @Route({
    summary: "Show an invitation's mail, without sending or storing anything",
    access: INVITE,
    readOnly: true,
    returns: data(InvitationPreviewView),
  })
  async preview(
    @CurrentCaller() caller: Caller,
    @CurrentOrganization() organization: Organization,
    @Body() input: PreviewInvitationInput,
  ): Promise<Data<InvitationPreviewView>> {
    return { data: await this.inviting.preview(caller, requestOf(organization, input)) };
  }
}

function requestOf(
  organization: Organization,
  { email, displayName, personalMessage, locale }: PreviewInvitationInput,
): InvitationRequest {
  return { organization, appContext: null, email, displayName, message: personalMessage, locale };
}
