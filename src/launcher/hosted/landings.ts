import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type CommonError, FormGuard, pageContext, sendPage } from '../../pages/index.js';
import { hashToken, notFound } from '../../platform/index.js';
import type { Session } from '../../sessions/index.js';
import {
  AdmittedUsers,
  BrowserSessions,
  type Door,
  EmailVerification,
  goTo,
  HostedSignIn,
  tenantDoor,
} from '../../sign-in/index.js';
import type { Organization } from '../../tenancy/index.js';
import { LauncherApps } from '../clients/launcher-apps.js';
import { type Launch, Launches, refusalFor } from '../launches.js';
import { verifyFirstPage } from '../views/index.js';
import { appsPath, landingPath } from './paths.js';

export const appNotFound = (): Error => notFound({ message: 'There is no such app.' });

interface Arrival extends Launch {
  door: Door;
  session: Session;
}

/** A browser's way from a card to its app. */
@Injectable()
export class Landings {
  constructor(
    private readonly apps: LauncherApps,
    private readonly browserSessions: BrowserSessions,
    private readonly admitted: AdmittedUsers,
    private readonly hostedSignIn: HostedSignIn,
    private readonly launches: Launches,
    private readonly verification: EmailVerification,
    private readonly forms: FormGuard,
  ) {}

  async land(reply: FastifyReply, organization: Organization, id: string): Promise<void> {
    const arrival = await this.arrive(reply, organization, id);
    if (!arrival) return;
    const obstacle = await this.launches.screen(arrival);
    if (!obstacle) return goTo({ reply }, await this.launches.land(arrival, arrival.session));

    const refusal = refusalFor(obstacle);
    if (obstacle !== 'email_unverified') throw refusal;
    reply.request.refusal = refusal;
    this.askToVerify(reply.status(refusal.status), arrival);
  }

  async sendLink(reply: FastifyReply, organization: Organization, id: string): Promise<void> {
    const arrival = await this.arrive(reply, organization, id);
    if (!arrival) return;
    const { door, user, client } = arrival;
    if (user.emailVerifiedAt) return goTo({ reply }, landingPath(organization, client));

    const http = reply.request;
    // The link's page recognises this browser, and does not ask for the address again.
    const state = { browser: hashToken(this.forms.fields(http, reply).csrf) };
    await this.forms.submit<never>(reply, {
      work: async () => {
        await this.verification.resend({ ...door, state }, http.throttle, user.email);
        this.askToVerify(reply, arrival, { isSent: true });
      },
      wording: {},
      showAgain: ({ error }) => this.askToVerify(reply, arrival, { error }),
    });
  }

  /** @returns nothing if the browser has been sent to sign in */
  private async arrive(
    reply: FastifyReply,
    organization: Organization,
    id: string,
  ): Promise<Arrival | undefined> {
    const http = reply.request;
    const app = await this.apps.offered(id);
    if (app?.client.organizationId !== organization.id) throw appNotFound();
    const { client, tenant } = app;
    http.tenant = tenant; // for its branding

    const door = tenantDoor('browser', tenant, http.caller);
    const session = await this.browserSessions.current(http, organization);
    const user = session && (await this.admitted.at(door, session));
    if (user) return { client, user, visitor: http.caller, door, session };

    await this.hostedSignIn.begin(reply, organization, {
      returnTo: landingPath(organization, client),
      applicationId: client.applicationId,
      redirectUris: [client.redirectUrl],
    });
    return undefined;
  }

  private askToVerify(
    reply: FastifyReply,
    { client, user, door: { organization } }: Arrival,
    state: { isSent?: boolean; error?: CommonError } = {},
  ): void {
    const appsUrl = appsPath(organization);
    const look = pageContext(reply.request, user.locale);
    const page = verifyFirstPage(
      { ...look, redirectUris: [client.redirectUrl] },
      {
        ...state,
        appName: client.name,
        email: user.email,
        form: {
          action: `${appsUrl}/${client.id}/verify-email`,
          hidden: this.forms.fields(reply.request, reply),
        },
        landingUrl: landingPath(organization, client),
        appsUrl,
      },
    );
    sendPage(reply, page);
  }
}
