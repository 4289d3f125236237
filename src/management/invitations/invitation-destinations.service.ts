import { Injectable } from '@nestjs/common';
import { assertAllowedRedirect, isAllowedRedirect } from '../../authentication/sign-in/index.js';
import {
  type AppContext,
  Application,
  type Organization,
  TenancyService,
} from '../../core/tenancy/index.js';
import type { User } from '../../identity/users/index.js';
import { Database, invalidField } from '../../platform/index.js';
import { AppEntriesService, appsPath } from '../../sso/launcher/index.js';
import type { DestinationView } from './invitation.dto.js';
import type { Invitation } from './invitation.entity.js';

/** Who invites: an application, or with none an operator. */
export interface Origin {
  organization: Organization;
  appContext: AppContext | null;
}

/** Where an accepted invitation leads. It is always an address that has been registered here. */
@Injectable()
export class InvitationDestinationsService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly entries: AppEntriesService,
  ) {}

  /** What an operator may choose from, or go below. */
  async offered(organization: Organization): Promise<DestinationView[]> {
    const apps = (await this.entries.of(organization)).map(({ client, href }) => ({
      name: client.name,
      url: href,
    }));
    const launcher = { name: 'App launcher', url: appsPath(organization) };
    const all = [...apps, ...(await this.allowedByApplications(organization))].sort((a, b) =>
      a.name.localeCompare(b.name),
    );
    return [launcher, ...all]
      .map(({ name, url }) => ({ name, url: new URL(url, this.tenancy.origin(organization)).href }))
      .filter(({ url }, index, list) => list.findIndex((other) => other.url === url) === index);
  }

  async assertAllowed(origin: Origin, url: string | null | undefined): Promise<void> {
    if (origin.appContext) return assertAllowedRedirect(origin.appContext, 'redirect_url', url);
    if (url && !(await this.ifAllowed(origin, url)))
      throw invalidField(
        'redirectUrl',
        "must be within one of the organization's apps, or an application's allowed_redirect_urls",
      );
  }

  /** The list may have changed since the invitation was sent. */
  async ifAllowed(
    { organization, appContext }: Origin,
    url: string | null,
  ): Promise<string | undefined> {
    if (!url) return undefined;
    const allowed =
      appContext?.settings.allowed_redirect_urls ??
      (await this.offered(organization)).map((one) => one.url);
    return isAllowedRedirect(url, allowed) ? new URL(url).href : undefined;
  }

  /** With none chosen: the one app that the invitation is about, else the launcher, else the account. */
  async byDefault(
    organization: Organization,
    user: User,
    { applicationId, offer }: Invitation,
  ): Promise<string> {
    if (organization.isAdmin) return `/${organization.slug}/auth/dashboard`;
    const open = await this.entries.openTo(user, await this.entries.of(organization));
    const about = [applicationId, ...offer.roles.map((role) => role.applicationId)];
    const named = open.filter(({ client }) => about.includes(client.applicationId));
    const [only, ...others] = new Set((named.length > 0 ? named : open).map(({ href }) => href));
    if (only && others.length === 0) return only;
    return open.some(({ hasCard }) => hasCard)
      ? appsPath(organization)
      : `/${organization.slug}/account`;
  }

  private async allowedByApplications({
    id: organizationId,
  }: Organization): Promise<DestinationView[]> {
    const where = { organizationId, status: 'active' } as const;
    const destinations: DestinationView[] = [];
    for (const { id, name } of await this.database.manager.findBy(Application, where)) {
      const urls = (await this.tenancy.application(id))?.settings.allowed_redirect_urls ?? [];
      destinations.push(...urls.map((url) => ({ name, url })));
    }
    return destinations;
  }
}
