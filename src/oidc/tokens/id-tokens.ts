import { Injectable } from '@nestjs/common';
import type { RelyingParty } from '../../clients/index.js';
import type { Grant } from '../../sessions/index.js';
import { type Claims, Jwts } from '../../signing-keys/index.js';
import { Configuration, type Organization } from '../../tenancy/index.js';
import { invalidRequest } from '../protocol/errors.js';
import { epochSeconds } from '../protocol/time.js';

export type IdTokenHint = { sub: string; aud: string; sid: string };

/** OpenID Connect Core §2 */
@Injectable()
export class IdTokens {
  constructor(
    private readonly jwts: Jwts,
    private readonly configuration: Configuration,
  ) {}

  async issue({ client, organization }: RelyingParty, grant: Grant, more: Claims): Promise<string> {
    const { id_token_ttl } = await this.configuration.current();
    const claims = {
      ...more,
      sub: grant.userId,
      aud: client.publicId,
      auth_time: epochSeconds(grant.authenticatedAt),
      sid: grant.parentId,
      amr: grant.amr,
    };
    return this.jwts.sign(organization, 'JWT', claims, id_token_ttl);
  }

  /** A hint says whom the client means and grants nothing, so it may have expired. */
  async readHint(organization: Organization | undefined, token: string): Promise<IdTokenHint> {
    const verified = organization && (await this.jwts.verify(organization, 'JWT', token));
    if (!verified || 'token_use' in verified.claims)
      throw invalidRequest({ message: 'id_token_hint is not an ID token of this issuer.' });
    return verified.claims as IdTokenHint;
  }
}
