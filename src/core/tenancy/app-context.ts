import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { requestOf } from '../../platform/index.js';
import {
  type ApplicationSettings,
  DEFAULT_APPLICATION_SETTINGS,
} from './applications/application-settings.js';
import type { Application } from './applications/application.entity.js';
import type { Organization } from './organizations/organization.entity.js';
import {
  applicationInactive,
  organizationArchived,
  organizationSuspended,
} from './tenancy.errors.js';

/** The prefix of every tenant API route. */
export const TENANT_API = 'api/v1/applications/:applicationId';
export const OPERATOR_API = 'api/admin';

/** An application with its home organization. */
export class AppContext {
  readonly settings: Readonly<ApplicationSettings>;

  /** Both ids, as an event, a row or an operator's target names them. */
  readonly ids: { readonly applicationId: string; readonly organizationId: string };

  constructor(
    readonly application: Application,
    readonly organization: Organization,
  ) {
    this.settings = { ...DEFAULT_APPLICATION_SETTINGS, ...application.settings };
    this.ids = { applicationId: application.id, organizationId: organization.id };
  }
}

export function assertOpen(organization: Organization, application?: Application | null): void {
  if (organization.status === 'suspended') throw organizationSuspended();
  if (organization.status === 'archived') throw organizationArchived();
  if (application && application.status !== 'active') throw applicationInactive();
}

declare module 'fastify' {
  interface FastifyRequest {
    appContext?: AppContext;
    organization?: Organization;
  }
}

function fromGuard(property: 'appContext' | 'organization'): () => ParameterDecorator {
  return createParamDecorator((_: unknown, context: ExecutionContext) => {
    const request = requestOf(context);
    if (!request[property]) throw new Error(`${request.routeOptions.url} names no ${property}`);
    return request[property];
  });
}

/** The application that the path names, as the guard found it. */
export const CurrentAppContext = fromGuard('appContext');
export const CurrentOrganization = fromGuard('organization');
