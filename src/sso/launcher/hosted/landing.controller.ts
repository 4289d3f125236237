import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { goTo, HOSTED_PAGE } from '../../../authentication/sign-in/index.js';
import { Route } from '../../../core/routing/index.js';
import { CurrentOrganization, Organization } from '../../../core/tenancy/index.js';
import { LandingService } from './landing.service.js';

@Controller(':orgSlug/apps/:id')
export class LandingController {
  constructor(private readonly landing: LandingService) {}

  @Get('landing')
  @Route({ ...HOSTED_PAGE, summary: 'Open an app, signed in' })
  land(
    @CurrentOrganization() organization: Organization,
    @Param('id') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.landing.land(reply, organization, id);
  }

  /** The session's cookie does not come with another site's POST, but does with the GET after it. */
  @Post('landing')
  @Route({ ...HOSTED_PAGE, summary: 'Open an app from a form' })
  landByForm(
    @CurrentOrganization() { slug }: Organization,
    @Param('id') id: string,
    @Res() reply: FastifyReply,
  ): void {
    goTo({ reply }, `/${slug}/apps/${encodeURIComponent(id)}/landing`);
  }

  @Post('verify-email')
  @Route({ ...HOSTED_PAGE, summary: 'Mail the link that verifies the address' })
  sendLink(
    @CurrentOrganization() organization: Organization,
    @Param('id') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.landing.sendLink(reply, organization, id);
  }
}
