import { Controller, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { bare } from '../../../platform/index.js';
import {
  invalidClient,
  invalidGrant,
  invalidRequest,
  invalidScope,
  invalidTarget,
  unauthorizedClient,
  unsupportedGrantType,
} from '../protocol/errors.js';
import { ALIAS, aliasPaths, AUTHENTICATED_ENDPOINT, ClientForm } from '../protocol/routes.js';
import { GRANT_PARAMETERS } from './grant-handlers.js';
import { TokenEndpointService } from './token-endpoint.service.js';
import { TokensView } from './token.dto.js';

const TOKEN = { ...AUTHENTICATED_ENDPOINT, summary: 'Exchange a grant for tokens', hot: true };

@ApiTags('OpenID Connect')
@Controller()
export class TokenController {
  constructor(private readonly endpoint: TokenEndpointService) {}

  @Post([':orgSlug/auth/token', ':orgSlug/token'])
  @ClientForm(['grant_type'], GRANT_PARAMETERS)
  @Route({
    ...TOKEN,
    returns: bare(TokensView),
    errors: [
      invalidRequest,
      invalidClient,
      invalidGrant,
      invalidScope,
      invalidTarget,
      unauthorizedClient,
      unsupportedGrantType,
    ],
  })
  token(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<TokensView> {
    return this.endpoint.exchange(request, reply);
  }

  @Post(aliasPaths('token'))
  @Route({ ...TOKEN, ...ALIAS })
  alias(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<TokensView> {
    return this.endpoint.exchange(request, reply);
  }
}
