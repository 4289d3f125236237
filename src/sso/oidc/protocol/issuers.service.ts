import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { decodeJwt, type JWTPayload } from 'jose';
import {
  applicationNotFound,
  assertOpen,
  type Organization,
  organizationNotFound,
  SLUG,
  TenancyService,
} from '../../../core/tenancy/index.js';
import { RelyingPartiesService, type RelyingParty } from '../../../identity/clients/index.js';
import { isUuid } from '../../../platform/index.js';

const CLIENT_ID = /^[ -~]{1,255}$/; // RFC 6749 §A.1

/** Settles which organization a request is for: its path's, or on an alias its client's or token's. */
@Injectable()
export class IssuersService {
  constructor(
    private readonly tenancy: TenancyService,
    private readonly parties: RelyingPartiesService,
  ) {}

  /** The client, if it is active and of the request's organization. */
  async client(request: FastifyRequest, clientId: unknown): Promise<RelyingParty | undefined> {
    if (typeof clientId !== 'string' || !CLIENT_ID.test(clientId)) return undefined;
    const party = await this.parties.find(clientId);
    if (!party || !this.tenancy.isServed(request, party.organization)) return undefined;
    if (this.enter(request, party.organization).id !== party.organization.id) return undefined;
    if (!party.isActive) return undefined;
    request.appContext = party.appContext;
    request.throttle.scope = {
      id: party.client.applicationId,
      overrides: party.appContext.settings.rate_limits,
    };
    return party;
  }

  /** Whose keys the token has to be verified with. Nothing in it is believed yet. */
  async ofToken(request: FastifyRequest, token: string): Promise<Organization | undefined> {
    if (request.organization) return request.organization;
    const { iss } = unverifiedClaims(token);
    const slug = typeof iss === 'string' ? iss.slice(iss.lastIndexOf('/') + 1) : '';
    const organization = SLUG.test(slug) ? await this.tenancy.organization(slug) : undefined;
    if (!organization || !this.tenancy.isServed(request, organization)) return undefined;
    return this.enter(request, organization);
  }

  /** For an alias that is told nothing else: an application's home, or the first organization. */
  async byDefault(request: FastifyRequest, applicationId?: string): Promise<Organization> {
    const organization = applicationId
      ? isUuid(applicationId) && (await this.tenancy.application(applicationId))?.organization
      : await this.tenancy.organization('default');
    if (!organization || !this.tenancy.isServed(request, organization))
      throw applicationId ? applicationNotFound() : organizationNotFound();
    return this.enter(request, organization);
  }

  private enter(request: FastifyRequest, organization: Organization): Organization {
    request.organization ??= organization;
    assertOpen(request.organization);
    return request.organization;
  }
}

/** Only for finding the key that a JWT must be checked against. */
export function unverifiedClaims(token: string): Record<keyof JWTPayload, unknown> {
  try {
    return decodeJwt(token);
  } catch {
    return {};
  }
}
