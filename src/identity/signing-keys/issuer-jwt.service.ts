import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { LRUCache } from 'lru-cache';
import { type Organization, TenancyService } from '../../core/tenancy/index.js';
import type { UsableKey } from './key-material.js';
import { SigningKeysService } from './signing-keys.service.js';

export type Claims = Record<string, unknown>;

export interface VerifiedJwt {
  claims: Readonly<Claims>;
  expired: boolean;
}

/** What a token's signature was found to prove. */
interface Proven {
  token: string;
  key: UsableKey;
  typ: unknown;
  claims: Readonly<Claims>;
}

const MAX_PROVEN_CHARACTERS = 16 * 1024 * 1024;

/** The end of the signature tells tokens apart, and is quicker to look up than the whole. */
const handleOf = (token: string): string => token.slice(-24);

/** Signs and verifies an organization's JWTs. What kind a token must be is for its reader to say. */
@Injectable()
export class IssuerJwtService {
  /** Spares a token's later uses the signature check, and nothing else. */
  private readonly proven = new LRUCache<string, Proven>({
    maxSize: MAX_PROVEN_CHARACTERS,
    sizeCalculation: ({ token }) => token.length,
    ttl: 15 * 60_000,
    ttlResolution: 1000,
  });

  constructor(
    private readonly jwt: JwtService,
    private readonly keys: SigningKeysService,
    private readonly tenancy: TenancyService,
  ) {}

  /** Sets `iss`, `iat` and `exp`, whatever `claims` holds. */
  async sign(
    organization: Organization,
    typ: string,
    claims: Claims,
    ttlSeconds: number,
  ): Promise<string> {
    const { active } = await this.keys.of(organization.id);
    const iat = Math.floor(Date.now() / 1000);
    const own = { iss: this.tenancy.issuer(organization), iat, exp: iat + ttlSeconds };
    return this.jwt.sign(
      { ...claims, ...own },
      {
        privateKey: active.privateKey,
        algorithm: active.algorithm,
        header: { alg: active.algorithm, typ, kid: active.id },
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
    const known = this.proven.get(handleOf(token));
    // Any change to the organization's keys makes new objects of them all, and voids what was known.
    const proven =
      known?.token === token && published.includes(known.key)
        ? known
        : this.prove(organization, published, token);
    if (proven?.typ !== typ) return undefined;
    return { claims: proven.claims, expired: !(Number(proven.claims.exp) * 1000 > Date.now()) };
  }

  private prove(organization: Organization, keys: UsableKey[], token: string): Proven | undefined {
    try {
      const { header } = this.jwt.decode<{ header: Claims }>(token, { complete: true });
      const key = keys.find(({ id }) => id === header.kid);
      if (!key) return undefined;
      const claims = this.jwt.verify<Claims>(token, {
        publicKey: key.publicKey,
        algorithms: [key.algorithm], // the key decides the algorithm, never the token
        issuer: this.tenancy.issuer(organization),
        ignoreExpiration: true,
      });
      const proven = { token, key, typ: header.typ, claims: Object.freeze(claims) };
      this.proven.set(handleOf(token), proven);
      return proven;
    } catch {
      return undefined;
    }
  }
}
