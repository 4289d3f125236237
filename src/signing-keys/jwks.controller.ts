import { Controller, Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { allow, bare, Route } from '../platform/index.js';
import { CurrentOrganization, Organization } from '../tenancy/index.js';
import { JwksView, jwksView, PUBLIC_DOCUMENT_HEADERS } from './jwks.dto.js';
import { SigningKeys } from './signing-keys.js';

@ApiTags('Keys')
@Controller(':orgSlug/.well-known/jwks.json')
export class JwksController {
  constructor(private readonly keys: SigningKeys) {}

  @Get()
  @Route({
    summary: "The public keys that verify an organization's tokens",
    access: allow.organizationPublic,
    returns: bare(JwksView),
  })
  async read(
    @CurrentOrganization() organization: Organization,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JwksView> {
    const keys = await this.keys.of(organization.id);
    reply.headers(PUBLIC_DOCUMENT_HEADERS);
    return jwksView(keys);
  }
}
