import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { OneTimeToken } from '../../credentials/index.js';
import { FormGuard, pageContext, queried } from '../../pages/index.js';
import { Database, hashToken, isUuid } from '../../platform/index.js';
import { Application, type Organization, type Tenant, Tenants } from '../../tenancy/index.js';
import { Captchas } from '../captcha/captchas.js';
import type { Door } from '../door.js';
import { Upstreams } from '../upstreams.js';
import { BrowserSessions } from './browser-sessions.js';
import type { SignInFlow } from './flow.entity.js';
import { Flows } from './flows.js';
import type { Query, Visit } from './visit.js';

export function organizationOf({ organization, routeOptions }: FastifyRequest): Organization {
  if (!organization) throw new Error(`${routeOptions.url} names no organization`);
  return organization;
}

/** Works out whose door a hosted page is, how it looks, and where it leads. */
@Injectable()
export class Visits {
  constructor(
    private readonly database: Database,
    private readonly tenants: Tenants,
    private readonly flows: Flows,
    private readonly browserSessions: BrowserSessions,
    private readonly forms: FormGuard,
    private readonly captchas: Captchas,
    private readonly upstreams: Upstreams,
  ) {}

  /** With no flow, or one that has expired, signing in leads to the account page. */
  async of(reply: FastifyReply): Promise<Visit> {
    const http = reply.request;
    const organization = organizationOf(http);
    const flow = await this.flows.find(organization, queried(http, 'flow'));
    const applicationId = flow?.request.applicationId;
    const tenant = applicationId
      ? await this.tenants.application(applicationId)
      : await this.homeApplication(organization, queried(http, 'application_id'));
    return this.build(reply, flow, tenant);
  }

  /** A link goes on where it was asked for, whatever its address says and on any device. */
  async ofLink(reply: FastifyReply, { context, applicationId }: OneTimeToken): Promise<Visit> {
    const flow = await this.flows.find(organizationOf(reply.request), context.flow);
    const tenant = applicationId ? await this.tenants.application(applicationId) : undefined;
    return this.build(reply, flow, tenant);
  }

  /**
   * The one that is named, or else the organization's only one. Otherwise leaving the flow out of
   * the address would get round that application's settings and rate limits.
   */
  private async homeApplication(
    { id: organizationId }: Organization,
    named?: string,
  ): Promise<Tenant | undefined> {
    const tenant = isUuid(named) ? await this.tenants.application(named.toLowerCase()) : undefined;
    if (tenant?.organization.id === organizationId) return tenant;
    const [only, another] = await this.database.manager.find(Application, {
      select: { id: true },
      where: { organizationId, status: 'active' },
      take: 2,
    });
    return only && !another ? this.tenants.application(only.id) : undefined;
  }

  private async build(
    reply: FastifyReply,
    flow: SignInFlow | null,
    tenant?: Tenant,
  ): Promise<Visit> {
    const http = reply.request;
    const organization = organizationOf(http);
    http.tenant = tenant;
    // The same counters as the tenant API's, so that the pages are no second allowance.
    if (tenant)
      http.throttle.scope = { id: tenant.application.id, overrides: tenant.settings.rate_limits };

    const request = flow?.request ?? { returnTo: `/${organization.slug}/account` };
    const { branding, locale } = pageContext(http, request.uiLocales);
    const hidden = this.forms.fields(http, reply);
    const inFlow: Query = flow ? { flow: flow.id } : {};
    const carried = !flow && tenant ? { application_id: tenant.application.id } : inFlow;
    const url = (path: string, query?: Query): string => {
      const search = new URLSearchParams({ ...carried, ...query }).toString();
      return `/${organization.slug}/auth/${path}${search && `?${search}`}`;
    };
    const door: Door = {
      kind: 'browser',
      organization,
      tenant: tenant ?? null,
      visitor: http.caller,
      locale,
      state: { ...inFlow, browser: hashToken(hidden.csrf) },
      loginMethods: request.loginMethods,
      previousSession: await this.browserSessions.current(http, organization),
    };
    return {
      http,
      reply,
      door,
      flowId: flow?.id,
      request,
      page: { branding: request.branding ?? branding, locale, redirectUris: request.redirectUris },
      captcha: (await this.captchas.ownerAt(door))?.settings.captcha ?? undefined,
      upstreams: await this.upstreams.at(door),
      url,
      form: (path, query) => ({ action: url(path, query), hidden }),
    };
  }
}
