import { Controller, Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { allow, bare, NestedList, Route, Text } from '../platform/index.js';
import { CurrentOrganization, Organization } from '../tenancy/index.js';
import { SigningKeys } from './signing-keys.js';

class JwkView {
  @Text() kid!: string;
  @Text() use!: string;
  @Text() alg!: string;
  @Text() kty?: string;
  @Text({ optional: true }) n?: string;
  @Text({ optional: true }) e?: string;
  @Text({ optional: true }) crv?: string;
  @Text({ optional: true }) x?: string;
  @Text({ optional: true }) y?: string;
}

class JwksView {
  @NestedList(JwkView) keys!: JwkView[];
}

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
    const { published } = await this.keys.of(organization.id);
    reply.headers({ 'cache-control': 'public, max-age=300', 'access-control-allow-origin': '*' });
    return {
      keys: published.map(({ id, algorithm, publicKey }) => ({
        ...publicKey.export({ format: 'jwk' }),
        kid: id,
        use: 'sig',
        alg: algorithm,
      })),
    };
  }
}
