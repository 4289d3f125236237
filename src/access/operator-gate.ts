import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  type ApiError,
  Database,
  demand,
  forbidden,
  isUuid,
  isWrite,
  type OperatorAccess,
  type OperatorRights,
  pathParam,
  routeOf,
} from '../platform/index.js';
import {
  applicationNotFound,
  assertMayWriteTo,
  type Organization,
  organizationNotFound,
  RATE_LIMITS,
  Tenants,
} from '../tenancy/index.js';
import { User, userNotFound } from '../users/index.js';
import { Authenticator } from './authenticator.js';

/** Guards the operator API. */
@Injectable()
export class OperatorGate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly tenants: Tenants,
    private readonly database: Database,
  ) {}

  async pass(request: FastifyRequest, { permission, over }: OperatorAccess): Promise<void> {
    const caller = (request.caller = await this.authenticator.authenticate(request));
    if (caller.kind !== 'operator') throw forbidden();
    if (caller.sessionId) await request.throttle.spend(RATE_LIMITS.user, caller.id);
    const { rights } = caller;
    const permissions = permission ? [permission] : [];

    switch (over) {
      case 'deployment':
        return permissions.forEach((name) => demand(rights, name));
      case 'some':
        if (permission && !rights.permissions.includes(permission)) demand(rights, permission);
        return;
      case 'organization':
        request.organization = await this.tenants.organization(pathParam(request, 'orgId'));
        return authorizeOperator(request, rights, permissions, organizationNotFound);
      case 'application':
        request.tenant = await this.tenants.application(pathParam(request, 'appId'));
        request.organization = request.tenant?.organization;
        return authorizeOperator(request, rights, permissions, applicationNotFound);
      case 'user':
        request.organization = await this.organizationOfUser(request);
        return authorizeOperator(request, rights, permissions, userNotFound);
    }
  }

  private async organizationOfUser(request: FastifyRequest): Promise<Organization | undefined> {
    const id = pathParam(request, 'userId');
    const user = isUuid(id) ? await this.database.manager.findOneBy(User, { id }) : null;
    if (!user) return undefined;
    const { orgId = user.organizationId } = request.params as { orgId?: string };
    const organization = await this.tenants.organization(orgId);
    return organization?.id === user.organizationId ? organization : undefined;
  }
}

/** Judges an operator against the organization or application that the request has resolved to. */
export function authorizeOperator(
  request: FastifyRequest,
  rights: OperatorRights,
  permissions: readonly string[],
  notFound: () => ApiError,
): void {
  const { organization, tenant } = request;
  const target = { organizationId: organization?.id, applicationId: tenant?.application.id };
  if (!organization || !rights.sees(target)) throw notFound();
  for (const permission of permissions) demand(rights, permission, target);
  if (isWrite(request) && !routeOf(request)?.readOnly) assertMayWriteTo(organization, rights);
}
