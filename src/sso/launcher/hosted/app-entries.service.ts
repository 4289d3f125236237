import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { ChecksService } from '../../../access/authorization/index.js';
import { type AppContext, type Organization, TenancyService } from '../../../core/tenancy/index.js';
import { Client, plainHttpProblem } from '../../../identity/clients/index.js';
import type { User } from '../../../identity/users/index.js';
import { Database } from '../../../platform/index.js';
import { isOffered } from '../clients/launcher-apps.service.js';
import { SsoClient } from '../clients/sso-client.entity.js';
import { withParameter } from '../query-parameter.js';
import { landingPath } from './paths.js';

/** Where a browser goes to open an app. */
export interface AppEntry {
  client: SsoClient | Client;
  /** A path on this server, or a URL. */
  href: string;
  /** Going there signs the user in, so the launcher has a card for it. */
  hasCard: boolean;
}

@Injectable()
export class AppEntriesService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly checks: ChecksService,
  ) {}

  /** The apps that are offered to an organization's users. */
  async of(organization: Organization): Promise<AppEntry[]> {
    const { manager } = this.database;
    const organizationId = organization.id;
    const clients = await Promise.all([
      manager.findBy(SsoClient, { organizationId, isActive: true, deletedAt: IsNull() }),
      // Not self-registered ones, or any stranger could put a link here.
      manager.findBy(Client, { organizationId, status: 'active', selfRegistered: false }),
    ]);
    const entries: AppEntry[] = [];
    for (const client of clients.flat()) {
      const appContext = await this.tenancy.application(client.applicationId);
      if (appContext?.application.status !== 'active') continue;
      const entry = this.entryOf(organization, appContext, client);
      if (entry) entries.push(entry);
    }
    return entries;
  }

  async openTo(user: User, entries: AppEntry[]): Promise<AppEntry[]> {
    const open: AppEntry[] = [];
    for (const entry of entries) if (await this.checks.opens(entry.client, user)) open.push(entry);
    return open;
  }

  private entryOf(
    organization: Organization,
    appContext: AppContext,
    client: SsoClient | Client,
  ): AppEntry | undefined {
    if (client instanceof SsoClient)
      return isOffered({ client, appContext })
        ? { client, href: landingPath(organization, client), hasCard: true }
        : undefined;
    // OpenID Connect Core §4: the client is told the issuer, and starts the sign-in itself.
    if (client.initiateLoginUri) {
      const href = withParameter(client.initiateLoginUri, 'iss', this.tenancy.issuer(organization));
      return { client, href, hasCard: true };
    }
    const site = siteOf(client, appContext);
    return site ? { client, href: site, hasCard: false } : undefined;
  }
}

/** The root of the site that takes the client's callbacks. A native app names no port, and has none. */
function siteOf({ redirectUris, type }: Client, { settings }: AppContext): string | undefined {
  const isPlainSite = (uri: string): boolean =>
    uri.startsWith('http://') &&
    !plainHttpProblem([uri], settings.http_redirect_hosts) &&
    (type !== 'public' || new URL(uri).port !== '');
  const uri =
    redirectUris.find((one) => one.startsWith('https://')) ?? redirectUris.find(isPlainSite);
  return uri && new URL('/', uri).href;
}
