import { Controller, Options, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { RelyingPartiesService } from '../../../identity/clients/index.js';
import { Database } from '../../../platform/index.js';
import { ALIAS, aliasPaths, ENDPOINT } from './routes.js';

const PREFLIGHT = { ...ENDPOINT, hidden: true, status: 204, summary: 'CORS preflight' };

/**
 * A preflight names no client, so any client's origin passes it; the reply that follows is open to
 * the calling client's alone. The authorization endpoint has no CORS (RFC 9700 §2.6).
 */
@Controller()
export class PreflightController {
  constructor(
    private readonly parties: RelyingPartiesService,
    private readonly database: Database,
  ) {}

  @Options([
    ':orgSlug/auth/token',
    ':orgSlug/token',
    ':orgSlug/auth/userinfo',
    ':orgSlug/auth/revoke',
  ])
  @Route(PREFLIGHT)
  async forClients(
    @Req() { headers: { origin }, organization }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    reply.header('vary', 'origin');
    if (origin && (await this.isKnown(origin, organization?.id))) pass(reply, origin);
  }

  @Options([...aliasPaths('token'), ...aliasPaths('userinfo')])
  @Route({ ...PREFLIGHT, ...ALIAS })
  forClientsOfAnyOrganization(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    return this.forClients(request, reply);
  }

  @Options([
    ':orgSlug/auth/register',
    ':orgSlug/.well-known/:document',
    '.well-known/:document/:orgSlug',
  ])
  @Route(PREFLIGHT)
  forAnyone(@Res({ passthrough: true }) reply: FastifyReply): void {
    pass(reply, '*');
  }

  /** An application's own pages count too: they call userinfo with the tenant API's tokens. */
  private async isKnown(origin: string, organizationId?: string): Promise<boolean> {
    if (await this.parties.hasOrigin(origin, organizationId)) return true;
    const application = await this.database.row(
      `SELECT 1 FROM applications WHERE settings -> 'allowed_origins' ? $1
         AND ($2::uuid IS NULL OR organization_id = $2) LIMIT 1`,
      [origin, organizationId],
    );
    return application !== undefined;
  }
}

function pass(reply: FastifyReply, origin: string): void {
  reply.headers({
    'access-control-allow-origin': origin,
    'access-control-allow-methods': 'GET, POST',
    // The wildcard does not cover `Authorization`.
    'access-control-allow-headers': 'authorization, content-type, *',
    'access-control-max-age': 600,
  });
}
