import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { MoreThan } from 'typeorm';
import { FormGuard, type FormTarget, type PageContext, pageContext } from '../../pages/index.js';
import { Database, Housekeeping, isUuid } from '../../platform/index.js';
import { type Organization, Tenants } from '../../tenancy/index.js';
import type { SignedIn } from '../outcome.js';
import type { Door } from '../door.js';
import { BrowserSessions } from './browser-sessions.js';
import { SignInFlow, type SignInRequest } from './flow.entity.js';

/** People leave a sign-in tab open overnight, and should still arrive where they were going. */
const FLOW_LIFETIME_MS = 24 * 3600 * 1000;

/** A request to one of the sign-in pages, with all that follows from its flow. */
export interface Visit {
  door: Door;
  request: SignInRequest;
  page: PageContext;
  /** A form that posts to one of the pages under `/{org}/auth`, within this flow. */
  form(path: string): FormTarget;
  url(path: string): string;
}

@Injectable()
export class HostedSignIn {
  constructor(
    private readonly database: Database,
    private readonly tenants: Tenants,
    private readonly browserSessions: BrowserSessions,
    private readonly forms: FormGuard,
    housekeeping: Housekeeping,
  ) {
    housekeeping.expire('sign_in_flows', 'expires_at < now()');
  }

  /** Sends the browser to sign in. It comes back to `returnTo` with a fresh browser session. */
  async begin(
    _request: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
    request: SignInRequest,
  ): Promise<void> {
    const expiresAt = new Date(Date.now() + FLOW_LIFETIME_MS);
    const { id } = await this.database.insert(SignInFlow, {
      organizationId: organization.id,
      request,
      expiresAt,
    });
    reply.redirect(`/${organization.slug}/auth/sign-in?flow=${id}`, 303);
  }

  /** With no flow, or one that has expired, signing in leads to the account page. */
  async visit(
    http: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
  ): Promise<Visit> {
    const { flow: id } = http.query as { flow?: unknown };
    const flow = isUuid(id)
      ? await this.database.manager.findOneBy(SignInFlow, {
          id,
          organizationId: organization.id,
          expiresAt: MoreThan(new Date()),
        })
      : null;
    const request = flow?.request ?? { returnTo: `/${organization.slug}/account` };
    http.tenant = request.applicationId
      ? await this.tenants.application(request.applicationId)
      : undefined;

    const page = pageContext(http, request.uiLocales);
    const url = (path: string): string =>
      `/${organization.slug}/auth/${path}${flow ? `?flow=${flow.id}` : ''}`;
    return {
      door: {
        kind: 'browser',
        organization,
        tenant: http.tenant ?? null,
        visitor: http.caller,
        loginMethods: request.loginMethods,
        previousSession: await this.browserSessions.current(http, organization),
      },
      request,
      page: {
        ...page,
        branding: request.branding ?? page.branding,
        redirectUris: request.redirectUris,
      },
      form: (path) => ({ action: url(path), hidden: this.forms.fields(http, reply) }),
      url,
    };
  }

  /** 303, so that the browser does not post the credentials on (RFC 9700 §4.12). */
  finish(reply: FastifyReply, { door, request }: Visit, signedIn: SignedIn): void {
    this.browserSessions.begin(reply, door.organization, signedIn);
    reply.redirect(request.returnTo, 303);
  }
}
