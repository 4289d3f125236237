import { Injectable } from '@nestjs/common';
import { ApiError } from '../../platform/index.js';
import { AccessTokens, type Session } from '../../sessions/index.js';
import type { Organization, Tenant } from '../../tenancy/index.js';
import { invalidToken } from '../protocol/errors.js';

/** The tenant API's access tokens, at the two endpoints here that take them. */
@Injectable()
export class SessionBearers {
  constructor(private readonly accessTokens: AccessTokens) {}

  async verify(
    organization: Organization,
    tenant: Tenant | undefined,
    token: string,
  ): Promise<Session> {
    if (tenant?.organization.id !== organization.id || tenant.application.status !== 'active')
      throw invalidToken({ reason: 'no active application of this organization' });
    return this.accessTokens.verify(tenant, token).catch((error: unknown) => {
      if (!(error instanceof ApiError) || error.status !== 401) throw error;
      throw invalidToken({ reason: error.options.reason ?? error.code });
    });
  }
}
