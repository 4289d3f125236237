import { Injectable } from '@nestjs/common';
import { createLocalJWKSet, errors, type JWTPayload, jwtVerify, type JWTVerifyOptions } from 'jose';
import { TenancyService } from '../../../core/tenancy/index.js';
import type { Client, RelyingParty } from '../../../identity/clients/index.js';
import { Database, hashToken, HousekeepingService } from '../../../platform/index.js';
import './spent-assertion.entity.js';

export const ASSERTION_ALGORITHMS = [
  'RS256',
  'PS256',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];

const CLOCK_TOLERANCE_SECONDS = 30;
const MAX_LIFE_SECONDS = 3600;

/** `private_key_jwt` (OpenID Connect Core §9, RFC 7523 §3). */
@Injectable()
export class ClientAssertionsService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.expire('spent_client_assertions', `expires_at < now() - interval '10 minutes'`);
  }

  /**
   * Spends the assertion, if it is good.
   * @param path where it was presented
   * @returns what is wrong with it, if anything
   */
  async objectionTo(
    assertion: string,
    { client, organization }: RelyingParty,
    path: string,
  ): Promise<string | undefined> {
    const issuer = this.tenancy.issuer(organization);
    let claims: JWTPayload;
    try {
      claims = await verify(assertion, client, {
        algorithms: ASSERTION_ALGORITHMS,
        issuer: client.publicId,
        subject: client.publicId,
        audience: [issuer, `${issuer}/auth/token`, this.tenancy.origin(organization) + path],
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
      });
    } catch (error) {
      return `bad assertion: ${(error as Error).message}`;
    }
    const { jti, exp } = claims;
    if (typeof jti !== 'string' || !exp) return 'assertion without jti or exp';
    if (exp > Date.now() / 1000 + MAX_LIFE_SECONDS + CLOCK_TOLERANCE_SECONDS)
      return 'assertion lasts too long';
    const isFirstUse = await this.database.execute(
      `INSERT INTO spent_client_assertions (client_id, jti_hash, expires_at)
       VALUES ($1, $2, to_timestamp($3)) ON CONFLICT DO NOTHING`,
      [client.id, hashToken(jti), exp],
    );
    return isFirstUse ? undefined : 'assertion replayed';
  }
}

async function verify(jwt: string, client: Client, options: JWTVerifyOptions): Promise<JWTPayload> {
  try {
    return (await jwtVerify(jwt, createLocalJWKSet(client.jwks ?? { keys: [] }), options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // A client that is changing keys may have two of a kind, and name neither.
    for await (const key of error) {
      try {
        return (await jwtVerify(jwt, key, options)).payload;
      } catch (cause) {
        if (!(cause instanceof errors.JWSSignatureVerificationFailed)) throw cause;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}
