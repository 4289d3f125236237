import { Controller, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { CurrentOrganization, Organization } from '../../../core/tenancy/index.js';
import { bare } from '../../../platform/index.js';
import { invalidClientMetadata, invalidRedirectUri } from '../protocol/errors.js';
import { ENDPOINT } from '../protocol/routes.js';
import { ClientMetadataInput, RegisteredClientView } from './registration.dto.js';
import { SelfRegistrationService } from './self-registration.service.js';

@ApiTags('OpenID Connect')
@Controller(':orgSlug/auth/register')
export class RegistrationController {
  constructor(private readonly registration: SelfRegistrationService) {}

  @Post()
  @ApiBody({ type: ClientMetadataInput })
  @Route({
    ...ENDPOINT,
    summary: 'Register a client (RFC 7591), where the organization allows it',
    limit: { name: 'client_registration', limit: 60, window_seconds: 3600 },
    status: 201,
    returns: bare(RegisteredClientView),
    errors: [invalidRedirectUri, invalidClientMetadata],
  })
  register(
    @Req() { caller, body }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
    @CurrentOrganization() organization: Organization,
  ): Promise<RegisteredClientView> {
    reply.header('access-control-allow-origin', '*');
    return this.registration.register(caller, organization, body);
  }
}
