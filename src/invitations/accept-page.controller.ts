import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { NewPassword } from '../credentials/index.js';
import { FormGuard, pageContext, type PageContext, posted, sendPage } from '../pages/index.js';
import {
  allow,
  type ApiError,
  Email,
  invalidField,
  Name,
  parseInput,
  Route,
} from '../platform/index.js';
import {
  accountDisabled,
  BrowserSessions,
  type Door,
  isAllowedRedirect,
  renderErrorPage,
} from '../sign-in/index.js';
import { assertOpen, CurrentOrganization, Organization, Tenants } from '../tenancy/index.js';
import type { User } from '../users/index.js';
import {
  Acceptance,
  invitationExpired,
  invitationSpent,
  isUnproven,
  needsPassword,
} from './acceptance.js';
import { ACCEPT_PATH } from './invitation-mail.js';
import type { Invitation } from './invitation.entity.js';
import {
  acceptedPage,
  type AcceptFeedback,
  acceptPage,
  type AcceptProps,
  type DeadEnd,
  deadEndPage,
} from './views/invitation-pages.js';

const PAGE = { access: allow.organizationPublic, hidden: true, form: true, renderError };

/** Loose, because a whole office may accept from one address. It bounds the password hashing. */
const LIMIT = { name: 'accept_invitation', limit: 60, window_seconds: 60 };

const DEAD_ENDS: Record<string, DeadEnd> = {
  [invitationSpent.code]: 'spent',
  [invitationExpired.code]: 'expired',
  [accountDisabled.code]: 'disabled',
};

class NewcomerForm {
  @Name({ optional: true }) name?: string;
  @NewPassword() password!: string;
}

class AddressForm {
  @Email() email!: string;
}

/** A request to the page of an invitation that can be accepted. */
interface Visit {
  request: FastifyRequest;
  reply: FastifyReply;
  token: string;
  invitation: Invitation;
  user: User;
  door: Door;
  page: PageContext;
  asks: AcceptProps['asks'];
  redirectUrl?: string;
}

@Controller(`:orgSlug/${ACCEPT_PATH}/:token`)
export class AcceptPageController {
  constructor(
    private readonly acceptance: Acceptance,
    private readonly tenants: Tenants,
    private readonly browserSessions: BrowserSessions,
    private readonly forms: FormGuard,
  ) {}

  @Get()
  @Route({ ...PAGE, summary: "An invitation's page, which spends nothing" })
  async show(
    @CurrentOrganization() organization: Organization,
    @Param('token') token: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    this.render(await this.visit(request, reply, organization, token));
  }

  @Post()
  @Route({
    ...PAGE,
    summary: 'Accept an invitation',
    limit: LIMIT,
  })
  async accept(
    @CurrentOrganization() organization: Organization,
    @Param('token') token: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const visit = await this.visit(request, reply, organization, token);
    await this.forms.submit<never>(reply, {
      work: () => this.submit(visit),
      wording: {},
      showAgain: (refusal) => this.render(visit, { ...refusal, name: posted(request, 'name') }),
    });
  }

  private async submit(visit: Visit): Promise<void> {
    const { request, reply, door, invitation, asks, redirectUrl } = visit;
    const body = request.body ?? {};
    if (asks === 'email' && parseInput(AddressForm, body, true).email !== invitation.email)
      throw invalidField('email', "is not the link's");
    const newcomer = asks === 'password' ? parseInput(NewcomerForm, body, true) : undefined;

    const outcome = await this.acceptance.accept(door, invitation, newcomer);
    if (outcome?.status === 'signed-in')
      this.browserSessions.begin(reply, door.organization, outcome);
    if (redirectUrl) reply.redirect(redirectUrl, 303);
    else sendPage(reply, acceptedPage(visit.page, homeOf(door.organization)));
  }

  private async visit(
    request: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
    token: string,
  ): Promise<Visit> {
    const { invitation, user } = await this.acceptance.inspect(organization, token);
    const { applicationId, redirectUrl: wanted } = invitation;
    const tenant = applicationId ? await this.tenants.application(applicationId) : undefined;
    request.tenant = tenant;
    assertOpen(organization, tenant?.application);

    const previousSession = await this.browserSessions.current(request, organization);
    const door: Door = {
      kind: 'browser',
      organization,
      tenant: tenant ?? null,
      visitor: request.caller,
      previousSession,
    };
    const isSignedIn = previousSession?.userId === user.id;
    const asks = needsPassword(door, user) ? 'password' : isSignedIn ? 'nothing' : 'email';
    // The list may have changed since the invitation was sent.
    const allowed = tenant?.settings.allowed_redirect_urls ?? [];
    const redirectUrl =
      wanted && isAllowedRedirect(wanted, allowed) ? new URL(wanted).href : undefined;
    const page = {
      ...pageContext(request, invitation.locale),
      redirectUris: redirectUrl ? [redirectUrl] : [],
    };
    return { request, reply, token, invitation, user, door, page, asks, redirectUrl };
  }

  private render(visit: Visit, feedback: AcceptFeedback = {}): void {
    const { request, reply, door, invitation, user } = visit;
    const action = `/${door.organization.slug}/${ACCEPT_PATH}/${visit.token}`;
    const startsAfresh = isUnproven(user);
    const page = acceptPage(visit.page, {
      form: { action, hidden: this.forms.fields(request, reply) },
      email: invitation.email,
      inviterName: invitation.inviterName,
      asks: visit.asks,
      startsAfresh,
      name: startsAfresh ? undefined : (user.displayName ?? undefined),
      ...feedback,
    });
    sendPage(reply, page);
  }
}

function homeOf({ isAdmin, slug }: Organization): string {
  return isAdmin ? '/dashboard' : `/${slug}/account`;
}

function renderError(error: ApiError, request: FastifyRequest, reply: FastifyReply): void {
  const { organization } = request;
  const reason = DEAD_ENDS[error.code];
  if (!reason || !organization) return renderErrorPage(error, request, reply);
  sendPage(reply, deadEndPage(pageContext(request), reason, homeOf(organization)));
}
