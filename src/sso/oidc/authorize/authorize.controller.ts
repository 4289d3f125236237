import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { FormGuard } from '../../../authentication/pages/index.js';
import { Route, type RouteSpec } from '../../../core/routing/index.js';
import { CurrentOrganization, Organization } from '../../../core/tenancy/index.js';
import { bare, bearerOf } from '../../../platform/index.js';
import { ClientAuthenticator } from '../client-authentication/client-authenticator.js';
import { decisionOf } from '../consent/decision.js';
import {
  invalidClient,
  invalidRequest,
  invalidScope,
  renderOAuthError,
} from '../protocol/errors.js';
import { ALIAS, AUTHENTICATED_ENDPOINT, ClientForm, PAGE } from '../protocol/routes.js';
import { BearerAuthorizationService } from './bearer-authorization.service.js';
import { BrowserAuthorizationService } from './browser-authorization.service.js';
import { PushedRequestsService, PushedRequestView } from './pushed-requests.service.js';

const PATHS = [':orgSlug/auth/authorize', ':orgSlug/auth'];
const AUTHORIZE = { ...PAGE, summary: 'Ask a user for an authorization code' };
const API_AUTHORIZE: RouteSpec = {
  ...AUTHORIZE,
  ...ALIAS,
  renderError: (error, request, reply) =>
    (bearerOf(request) ? renderOAuthError : PAGE.renderError)(error, request, reply),
};

@ApiTags('OpenID Connect')
@Controller()
export class AuthorizeController {
  constructor(
    private readonly browser: BrowserAuthorizationService,
    private readonly bearer: BearerAuthorizationService,
    private readonly pushedRequests: PushedRequestsService,
    private readonly clients: ClientAuthenticator,
    private readonly forms: FormGuard,
  ) {}

  @Get(PATHS)
  @Route(AUTHORIZE)
  get(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.browser.start(request, reply);
  }

  @Post(PATHS)
  @Route(AUTHORIZE)
  post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.browser.start(request, reply);
  }

  @Get('oidc/authorize')
  @Route({ ...AUTHORIZE, ...ALIAS })
  getAlias(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.browser.start(request, reply);
  }

  @Post('oidc/authorize')
  @Route({ ...AUTHORIZE, ...ALIAS })
  postAlias(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.browser.start(request, reply);
  }

  @Get('api/oidc/authorize')
  @Route(API_AUTHORIZE)
  getApi(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const token = bearerOf(request);
    return token
      ? this.bearer.authorize(request, reply, token)
      : this.browser.start(request, reply);
  }

  @Post('api/oidc/authorize')
  @Route(API_AUTHORIZE)
  postApi(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.getApi(request, reply);
  }

  @Get(':orgSlug/auth/resume')
  @Route({ ...PAGE, summary: 'Go on with an authorization request' })
  resume(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @CurrentOrganization() organization: Organization,
  ): Promise<void> {
    return this.browser.resume(request, reply, organization);
  }

  @Post(':orgSlug/auth/consent')
  @Route({ ...PAGE, summary: 'Allow or deny an authorization request' })
  consent(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @CurrentOrganization() organization: Organization,
  ): Promise<void> {
    return this.browser.resume(request, reply, organization, decisionOf(request, this.forms));
  }

  @Post(':orgSlug/auth/workspace')
  @Route({ ...PAGE, summary: 'Choose the workspace of an authorization request' })
  chooseWorkspace(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @CurrentOrganization() organization: Organization,
  ): Promise<void> {
    this.forms.check(request);
    return this.browser.chooseWorkspace(request, reply, organization);
  }

  @Post(':orgSlug/auth/par')
  @ClientForm(
    ['response_type', 'redirect_uri'],
    ['scope', 'resource', 'state', 'nonce', 'code_challenge', 'code_challenge_method'],
  )
  @Route({
    ...AUTHENTICATED_ENDPOINT,
    summary: 'Push an authorization request (RFC 9126)',
    status: 201,
    returns: bare(PushedRequestView),
    errors: [invalidRequest, invalidScope, invalidClient],
  })
  async push(@Req() request: FastifyRequest): Promise<PushedRequestView> {
    return this.pushedRequests.push(await this.clients.authenticate(request));
  }
}
