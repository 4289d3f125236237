import { Controller, Get, Headers, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { allow, Route } from '../../../core/routing/index.js';
import { notFound, Settings } from '../../../platform/index.js';
import { DashboardFilesService } from './dashboard-files.service.js';

const FILE = { access: allow.anyone, hidden: true };

/** `gzip`, unless with `q=0`. */
const ACCEPTS_GZIP = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i;

function contentSecurityPolicy({ publicUrl }: Settings): string {
  const https = publicUrl.startsWith('https:');
  return [
    "default-src 'none'",
    "script-src 'self'",
    // Previews of mail inherit this policy, and mail has only inline styles.
    "style-src 'self' 'unsafe-inline'",
    // A brand's logo lives wherever the brand keeps it.
    `img-src 'self' data: https:${https ? '' : ' http:'}`,
    "connect-src 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "base-uri 'none'",
  ].join('; ');
}

@Controller()
export class DashboardFilesController {
  constructor(
    private readonly files: DashboardFilesService,
    private readonly settings: Settings,
  ) {}

  @Get(['dashboard', 'dashboard/*'])
  @Route({ ...FILE, summary: "The dashboard's one page, which finds its screen from the URL" })
  async page(@Res() reply: FastifyReply): Promise<void> {
    const page = await this.files.page();
    reply.header('content-security-policy', contentSecurityPolicy(this.settings));
    reply.type('text/html; charset=utf-8').send(page);
  }

  @Get('dashboard/assets/:name')
  @Route({ ...FILE, summary: "The dashboard's scripts, styles and icon" })
  async asset(
    @Param('name') name: string,
    @Headers('accept-encoding') encodings: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const asset = await this.files.asset(name);
    if (!asset) throw notFound();
    reply.type(asset.contentType).headers({
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'accept-encoding',
    });
    if (ACCEPTS_GZIP.test(encodings ?? ''))
      reply.header('content-encoding', 'gzip').send(asset.gzipped);
    else reply.send(asset.plain);
  }

  @Get('admin/sso-clients')
  @Route({ ...FILE, summary: 'Leads to the SSO clients screen' })
  ssoClients(@Res() reply: FastifyReply): void {
    reply.redirect('/dashboard/sso-clients', 302);
  }
}
