import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Cache, CachesService, Database, isUuid, Settings } from '../../platform/index.js';
import { AppContext } from './app-context.js';
import {
  Application,
  applicationTag,
  BUILT_IN_APPLICATION_SLUG,
} from './applications/application.entity.js';
import { Organization, organizationTag } from './organizations/organization.entity.js';

const MAX_CACHED = 20_000;

/** Finds organizations and applications, by id or by slug, from memory. */
@Injectable()
export class TenancyService {
  private readonly organizations: Cache<Organization>;
  private readonly applications: Cache<AppContext>;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    caches: CachesService,
  ) {
    this.organizations = caches.create({ name: 'organizations', max: MAX_CACHED });
    this.applications = caches.create({ name: 'applications', max: MAX_CACHED });
  }

  organization(idOrSlug: string): Promise<Organization | undefined> {
    return this.organizations.get(idOrSlug, async () => {
      const value = await this.database.manager.findOneBy(Organization, byIdOrSlug(idOrSlug));
      return value ? { value, tags: [organizationTag(value.id)] } : undefined;
    });
  }

  application(idOrSlug: string): Promise<AppContext | undefined> {
    return this.applications.get(idOrSlug, async () => {
      const application = await this.database.manager.findOneBy(Application, byIdOrSlug(idOrSlug));
      const home = application && (await this.organization(application.organizationId));
      if (!application || !home) return undefined;
      const tags = [applicationTag(application.id), organizationTag(home.id)];
      return { value: new AppContext(application, home), tags };
    });
  }

  /** Doorwell's own application, at home in the admin organization. */
  async builtIn(): Promise<AppContext> {
    const appContext = await this.application(BUILT_IN_APPLICATION_SLUG);
    if (!appContext) throw new Error('The built-in application is missing');
    return appContext;
  }

  issuer(organization: Organization): string {
    return `${this.origin(organization)}/${organization.slug}`;
  }

  /** Where its pages and endpoints are. Those of operators move with `ADMIN_PORT`. */
  origin({ isAdmin }: Organization): string {
    return isAdmin ? this.settings.adminUrl : this.settings.publicUrl;
  }

  /** To a request on the public port, the operators' organization does not exist. */
  isServed(request: FastifyRequest, { isAdmin }: Organization): boolean {
    return !isAdmin || this.settings.listenerOf(request).servesOperators;
  }
}

function byIdOrSlug(text: string): { id: string } | { slug: string } {
  return isUuid(text) ? { id: text } : { slug: text };
}
