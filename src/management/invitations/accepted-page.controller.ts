import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  pageContext,
  PageResults,
  ResultKind,
  sendPage,
} from '../../authentication/pages/index.js';
import { goTo, HOSTED_PAGE } from '../../authentication/sign-in/index.js';
import { Route } from '../../core/routing/index.js';
import { CurrentOrganization, Organization, TenancyService } from '../../core/tenancy/index.js';
import { acceptedPage } from './views/invitation-pages.js';

export const ACCEPTED_PATH = 'auth/invitation-accepted';

export const ACCEPTED = new ResultKind<{
  url: string;
  /** An application's own page does the welcoming. */
  skipsPage: boolean;
  applicationId: string | null;
  locale: string;
  workspaceName?: string;
}>('invitation');

/** Where an invitee arrives once nothing is left to set up. */
@Controller(`:orgSlug/${ACCEPTED_PATH}`)
export class AcceptedPageController {
  constructor(
    private readonly results: PageResults,
    private readonly tenancy: TenancyService,
  ) {}

  @Get()
  @Route({ ...HOSTED_PAGE, summary: 'The page that leads on from an accepted invitation' })
  async show(
    @CurrentOrganization() { slug }: Organization,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { request } = reply;
    const accepted = this.results.read(reply, ACCEPTED);
    if (!accepted || accepted.skipsPage) return goTo({ reply }, accepted?.url ?? `/${slug}`);
    const { url, applicationId, locale, workspaceName } = accepted;
    if (applicationId) request.appContext = await this.tenancy.application(applicationId);
    sendPage(
      reply,
      acceptedPage(pageContext(request, locale), url, `/${slug}/account`, workspaceName),
    );
  }
}
