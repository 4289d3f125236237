import { Injectable } from '@nestjs/common';
import { AccessTokensService, type Session } from '../../../authentication/sessions/index.js';
import type { AppContext, Organization } from '../../../core/tenancy/index.js';
import { ApiError } from '../../../platform/index.js';
import { invalidToken } from '../protocol/errors.js';

/** The tenant API's access tokens, at the two endpoints here that take them. */
@Injectable()
export class SessionBearersService {
  constructor(private readonly accessTokens: AccessTokensService) {}

  async verify(
    organization: Organization,
    appContext: AppContext | undefined,
    token: string,
  ): Promise<Session> {
    if (
      appContext?.organization.id !== organization.id ||
      appContext.application.status !== 'active'
    )
      throw invalidToken({ reason: 'no active application of this organization' });
    return this.accessTokens.verify(appContext, token).catch((error: unknown) => {
      if (!(error instanceof ApiError) || error.status !== 401) throw error;
      throw invalidToken({ reason: error.options.reason ?? error.code });
    });
  }
}
