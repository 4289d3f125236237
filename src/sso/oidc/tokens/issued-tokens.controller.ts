import { Controller, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import type { Claims } from '../../../identity/signing-keys/index.js';
import { ClientAuthenticator } from '../client-authentication/client-authenticator.js';
import { invalidClient, invalidRequest } from '../protocol/errors.js';
import { AUTHENTICATED_ENDPOINT, ClientForm } from '../protocol/routes.js';
import { IssuedTokensService } from './issued-tokens.service.js';

const ROUTE = { ...AUTHENTICATED_ENDPOINT, errors: [invalidRequest, invalidClient] };

@ApiTags('OpenID Connect')
@Controller(':orgSlug/auth')
export class IssuedTokensController {
  constructor(
    private readonly clients: ClientAuthenticator,
    private readonly tokens: IssuedTokensService,
  ) {}

  @Post('introspect')
  @ClientForm(['token'])
  @Route({
    ...ROUTE,
    summary: 'Ask whether a token is in force (RFC 7662)',
    returns: {
      schema: { type: 'object', required: ['active'], properties: { active: { type: 'boolean' } } },
      models: [],
    },
  })
  async introspect(@Req() request: FastifyRequest): Promise<Claims> {
    return this.tokens.introspect(await this.clients.authenticate(request));
  }

  @Post('revoke')
  @ClientForm(['token'])
  @Route({ ...ROUTE, summary: 'Revoke a token (RFC 7009)', status: 200 })
  async revoke(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    await this.tokens.revoke(await this.clients.authenticate(request, reply));
  }
}
