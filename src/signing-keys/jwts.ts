import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { type Organization, Tenants } from '../tenancy/index.js';
import { SigningKeys } from './signing-keys.js';

export type Claims = Record<string, unknown>;

export interface VerifiedJwt {
  claims: Claims;
  expired: boolean;
}

/** Signs and verifies an organization's JWTs. What kind a token must be is for its reader to say. */
@Injectable()
export class Jwts {
  constructor(
    private readonly jwt: JwtService,
    private readonly keys: SigningKeys,
    private readonly tenants: Tenants,
  ) {}

  /** Adds `iss`, `iat` and `exp`. */
  async sign(
    organization: Organization,
    typ: string,
    claims: Claims,
    ttlSeconds: number,
  ): Promise<string> {
    const { active } = await this.keys.of(organization.id);
    const iat = Math.floor(Date.now() / 1000);
    return this.jwt.sign(
      { ...claims, iss: this.tenants.issuer(organization), iat, exp: iat + ttlSeconds },
      {
        privateKey: active.privateKey,
        algorithm: active.algorithm,
        header: { alg: active.algorithm, kid: active.id, typ },
      },
    );
  }

  /** @returns nothing unless one of this organization's keys signed it, as this `typ` and issuer */
  async verify(
    organization: Organization,
    typ: string,
    token: string,
  ): Promise<VerifiedJwt | undefined> {
    const { published } = await this.keys.of(organization.id);
    try {
      const { header } = this.jwt.decode<{ header: Claims }>(token, { complete: true });
      const key = published.find(({ id }) => id === header.kid);
      if (!key || header.typ !== typ) return undefined;
      const claims = this.jwt.verify<Claims>(token, {
        publicKey: key.publicKey,
        algorithms: [key.algorithm], // the key decides the algorithm, never the token
        issuer: this.tenants.issuer(organization),
        ignoreExpiration: true,
      });
      return { claims, expired: !(Number(claims.exp) * 1000 > Date.now()) };
    } catch {
      return undefined;
    }
  }
}
