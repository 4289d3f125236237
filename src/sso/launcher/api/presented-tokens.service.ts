import { Injectable } from '@nestjs/common';
import { SessionsService } from '../../../authentication/sessions/index.js';
import { AdmissionService, signInContextOf } from '../../../authentication/sign-in/index.js';
import { type DomainEvent, EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { RATE_LIMITS } from '../../../core/tenancy/index.js';
import type { User } from '../../../identity/users/index.js';
import { Database, type Throttle } from '../../../platform/index.js';
import {
  isOffered,
  type LauncherApp,
  LauncherAppsService,
} from '../clients/launcher-apps.service.js';
import { ssoClientEvent } from '../clients/sso-client-event.js';
import type { SsoClient } from '../clients/sso-client.entity.js';
import { invalidSsoToken } from '../launcher.errors.js';
import { LaunchesService, type LaunchRefusal } from '../launches.service.js';
import type { LauncherToken } from '../tokens/launcher-token.entity.js';
import { LauncherTokensService } from '../tokens/launcher-tokens.service.js';

export interface Presentation {
  visitor: Actor;
  throttle: Throttle;
  bearer: string;
  /** Who the app says it is. */
  clientId?: string;
}

type Fault =
  | 'unknown_token'
  | 'other_client'
  | 'expired'
  | 'client_unavailable'
  | 'secret_replaced'
  | 'session_ended'
  | LaunchRefusal;

/** What an app can do with a token that it holds. */
@Injectable()
export class PresentedTokensService {
  constructor(
    private readonly database: Database,
    private readonly tokens: LauncherTokensService,
    private readonly apps: LauncherAppsService,
    private readonly sessions: SessionsService,
    private readonly admission: AdmissionService,
    private readonly launches: LaunchesService,
    private readonly events: EventsService,
  ) {}

  /** A token verifies only while its user could still be given one. */
  async verify(presented: Presentation): Promise<{ client: SsoClient; user: User }> {
    const { token, app } = await this.lookUp(presented);
    const verdict = await this.judge(presented, token, app);
    if (typeof verdict === 'string') return this.refuse(presented, verdict, app, token.userId);
    return { client: app.client, user: verdict };
  }

  /** A browser's session serves other apps too, so only one opened for this token ends with it. */
  async logOut(presented: Presentation): Promise<void> {
    const { token, app } = await this.lookUp(presented);
    const { userId, sessionId } = token;
    const actor = { ...presented.visitor, id: userId };
    const session = await this.sessions.live(sessionId);
    if (session?.kind === 'api') await this.sessions.end(actor, session, 'logout');
    await this.database.transaction(async (tx) => {
      const event = { ...ssoClientEvent('sso_client.logged_out', app.client), userId };
      if (await this.tokens.revoke(tx, token)) await this.events.record(tx, actor, event);
    });
  }

  private async lookUp(
    presented: Presentation,
  ): Promise<{ token: LauncherToken; app: LauncherApp }> {
    const token = await this.tokens.find(presented.bearer);
    const app = token && (await this.apps.find(token.ssoClientId));
    if (token && app) return { token, app };
    const claimed = presented.clientId ? await this.apps.find(presented.clientId) : undefined;
    return this.refuse(presented, 'unknown_token', claimed);
  }

  private async judge(
    { clientId, visitor }: Presentation,
    token: LauncherToken,
    app: LauncherApp,
  ): Promise<User | Fault> {
    const { client, appContext } = app;
    if (clientId !== undefined && clientId !== client.publicId) return 'other_client';
    if (token.expiresAt.getTime() <= Date.now()) return 'expired';
    if (!isOffered(app) || !client.isSso) return 'client_unavailable';
    if (!this.tokens.isUnderSecretInUse(token, client)) return 'secret_replaced';

    const session = await this.sessions.live(token.sessionId);
    const user =
      session &&
      (await this.admission.admittedUser(signInContextOf('api', appContext, visitor), session));
    if (!user) return 'session_ended';
    return (await this.launches.refusalOf(client, user)) ?? user;
  }

  private async refuse(
    { visitor, throttle, clientId }: Presentation,
    reason: Fault,
    app?: LauncherApp,
    userId?: string,
  ): Promise<never> {
    // Only failures are counted: they write to the audit log, and anyone can cause one.
    await throttle.spendPerAddress(RATE_LIMITS.client_auth_failures);
    const type = 'sso_client.verification_failed';
    const data = { reason, presented_by: clientId ?? null };
    const event: DomainEvent = app ? ssoClientEvent(type, app.client, data) : { type, data };
    await this.database.transaction((tx) => this.events.record(tx, visitor, { ...event, userId }));
    throw invalidSsoToken({ reason });
  }
}
