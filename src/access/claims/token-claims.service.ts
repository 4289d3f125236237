import { Injectable } from '@nestjs/common';
import { applicationTag, organizationTag } from '../../core/tenancy/index.js';
import type { User } from '../../identity/users/index.js';
import { type Cache, CachesService, Database } from '../../platform/index.js';
import { byName, ClaimValuesService } from './claim-values.service.js';
import { ClaimDefinition, definitionsTag, valuesTag } from './claim.entity.js';

/** Spread these first, so that the standard claims come after them and win. */
export type CustomClaims = Readonly<
  Record<'idToken' | 'accessToken' | 'userinfo', Readonly<Record<string, unknown>>>
>;

const NONE: CustomClaims = { idToken: {}, accessToken: {}, userinfo: {} };
const MAX_CACHED_APPLICATIONS = 20_000;
const MAX_CACHED_CHARACTERS = 8_000_000;
const ENTRY_OVERHEAD = 400;

/** A user's custom claims for each place that they appear in, from memory. */
@Injectable()
export class TokenClaimsService {
  private readonly hasDefinitions: Cache<boolean>;
  private readonly claims: Cache<CustomClaims>;

  constructor(
    private readonly database: Database,
    private readonly values: ClaimValuesService,
    caches: CachesService,
  ) {
    this.hasDefinitions = caches.create({
      name: 'claim_definitions',
      max: MAX_CACHED_APPLICATIONS,
    });
    this.claims = caches.create({
      name: 'claims',
      max: MAX_CACHED_CHARACTERS,
      sizeOf: (claims) => ENTRY_OVERHEAD + JSON.stringify(claims).length,
    });
  }

  async of(user: User, applicationId: string): Promise<CustomClaims> {
    const tags = [definitionsTag(applicationId), applicationTag(applicationId)];
    // Most applications define none, and their sign-ins then cost no query and no memory.
    const hasDefinitions = await this.hasDefinitions.get(applicationId, async () => ({
      value: await this.database.manager.existsBy(ClaimDefinition, { applicationId }),
      tags,
    }));
    if (!hasDefinitions) return NONE;

    const claims = await this.claims.get(`${applicationId}:${user.id}`, async () => ({
      value: await this.load(user, applicationId),
      tags: [...tags, valuesTag(user.id), organizationTag(user.organizationId)],
    }));
    return claims ?? NONE;
  }

  private async load(user: User, applicationId: string): Promise<CustomClaims> {
    const held = await this.values.list(this.database, user.id, applicationId);
    return {
      idToken: byName(held.filter(({ definition }) => definition.inIdToken)),
      accessToken: byName(held.filter(({ definition }) => definition.inAccessToken)),
      userinfo: byName(held.filter(({ definition }) => definition.inUserinfo)),
    };
  }
}
