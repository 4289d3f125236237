import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { CurrentOrganization, Organization, TenancyService } from '../../../core/tenancy/index.js';
import { JwksView, jwksView, SigningKeysService } from '../../../identity/signing-keys/index.js';
import { bare } from '../../../platform/index.js';
import { IssuersService } from '../protocol/issuers.service.js';
import { Parameters } from '../protocol/parameters.js';
import { ALIAS, ENDPOINT } from '../protocol/routes.js';
import { SelfRegistrationService } from '../registration/self-registration.service.js';
import { providerMetadata } from './metadata.js';

/** For the documents that anyone may read and keep for five minutes. */
const PUBLIC_DOCUMENT_HEADERS = {
  'cache-control': 'public, max-age=300',
  'access-control-allow-origin': '*',
};

const DISCOVERY = {
  ...ENDPOINT,
  summary: "An issuer's endpoints and what they support",
  returns: { schema: { type: 'object', required: ['issuer', 'jwks_uri'] }, models: [] },
};

const JWKS = {
  ...ENDPOINT,
  summary: "The public keys that verify an organization's tokens",
  returns: bare(JwksView),
};

@ApiTags('OpenID Connect')
@Controller()
export class DiscoveryController {
  constructor(
    private readonly tenancy: TenancyService,
    private readonly issuers: IssuersService,
    private readonly keys: SigningKeysService,
    private readonly registration: SelfRegistrationService,
  ) {}

  /** OpenID Connect appends the well-known name to the issuer; RFC 8414 §3.1 puts it in front. */
  @Get([
    ':orgSlug/.well-known/openid-configuration',
    '.well-known/oauth-authorization-server/:orgSlug',
  ])
  @Route(DISCOVERY)
  async metadata(
    @CurrentOrganization() organization: Organization,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    const registrar = await this.registration.applicationAt(organization);
    reply.headers(PUBLIC_DOCUMENT_HEADERS);
    return providerMetadata(this.tenancy.issuer(organization), organization, registrar);
  }

  @Get(':orgSlug/.well-known/jwks.json')
  @Route(JWKS)
  async jwks(
    @CurrentOrganization() organization: Organization,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JwksView> {
    const keys = await this.keys.of(organization.id);
    reply.headers(PUBLIC_DOCUMENT_HEADERS);
    return jwksView(keys);
  }

  @Get('api/.well-known/openid-configuration')
  @Route({ ...DISCOVERY, ...ALIAS })
  async defaultMetadata(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    return this.metadata(await this.organizationOf(request), reply);
  }

  @Get('api/.well-known/jwks.json')
  @Route({ ...JWKS, ...ALIAS })
  async defaultJwks(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JwksView> {
    return this.jwks(await this.organizationOf(request), reply);
  }

  private organizationOf(request: FastifyRequest): Promise<Organization> {
    return this.issuers.byDefault(request, Parameters.of(request).get('application_id'));
  }
}
