import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { ChecksService } from '../../../access/authorization/index.js';
import type { Session } from '../../../authentication/sessions/index.js';
import { ConfigurationService } from '../../../core/tenancy/index.js';
import { type User, UserHooks } from '../../../identity/users/index.js';
import {
  Database,
  hashToken,
  HousekeepingService,
  type PreparedStatement,
  randomToken,
  type Transaction,
} from '../../../platform/index.js';
import type { SsoClient } from '../clients/sso-client.entity.js';
import { SsoSecretsService } from '../clients/sso-secrets.service.js';
import { encryptForLaravel } from './laravel-encrypter.js';
import { LauncherToken } from './launcher-token.entity.js';

/** A landing token is encrypted for the app to read. A login token is opaque. */
export type TokenKind = 'landing' | 'login';

/** A token that verifies once it has been stored. */
export interface NewToken {
  value: string;
  roles: string[];
  row: LauncherToken;
}

const LOGIN_TOKEN_PREFIX = 'dw_sso_';

/** Apps may verify on each of their own requests. */
const FIND: PreparedStatement = {
  name: 'launcher-token',
  text: `SELECT token_hash AS "tokenHash", sso_client_id AS "ssoClientId", user_id AS "userId",
           session_id AS "sessionId", secret_hash AS "secretHash", expires_at AS "expiresAt"
         FROM launcher_tokens WHERE token_hash = $1`,
};

@Injectable()
export class LauncherTokensService {
  constructor(
    private readonly database: Database,
    private readonly configuration: ConfigurationService,
    private readonly secrets: SsoSecretsService,
    private readonly checks: ChecksService,
    hooks: UserHooks,
    housekeeping: HousekeepingService,
  ) {
    const forget = (tx: Transaction, user: User): Promise<unknown> =>
      tx.manager.delete(LauncherToken, { userId: user.id });
    hooks.register({ revoke: forget, erase: forget });
    housekeeping.expire('launcher_tokens', 'expires_at < now()');
  }

  /** Reads caches, so call it before the transaction that stores the token. */
  async make(kind: TokenKind, client: SsoClient, user: User, session: Session): Promise<NewToken> {
    const secret = this.secrets.inUse(client);
    const roles = await this.checks.roleNames(client.applicationId, user);
    const timestamp = Math.floor(Date.now() / 1000);
    const expiry = timestamp + (await this.configuration.current()).launcher_token_ttl;
    const payload = {
      app_id: client.id,
      client_id: client.publicId,
      user_id: user.id,
      email: user.email,
      email_verified: user.emailVerifiedAt !== null,
      name: user.displayName,
      roles,
      timestamp,
      expiry,
      jti: randomUUID(),
    };
    const value =
      kind === 'landing'
        ? encryptForLaravel(JSON.stringify(payload), Buffer.from(secret))
        : LOGIN_TOKEN_PREFIX + randomToken();
    const row = {
      tokenHash: hashToken(value),
      ssoClientId: client.id,
      userId: user.id,
      sessionId: session.id,
      secretHash: hashToken(secret),
      expiresAt: new Date(expiry * 1000),
    };
    return { value, roles, row };
  }

  async store(tx: Transaction, { row }: NewToken): Promise<void> {
    await tx.manager.insert(LauncherToken, row);
  }

  async find(value: string): Promise<LauncherToken | undefined> {
    return (await this.database.rows<LauncherToken>(FIND, [hashToken(value)]))[0];
  }

  isUnderSecretInUse(token: LauncherToken, client: SsoClient): boolean {
    return token.secretHash === hashToken(this.secrets.inUse(client));
  }

  /** @returns false if it was gone already */
  async revoke(tx: Transaction, { tokenHash }: LauncherToken): Promise<boolean> {
    return Boolean((await tx.manager.delete(LauncherToken, { tokenHash })).affected);
  }

  async revokeAllOf(tx: Transaction, client: SsoClient): Promise<void> {
    await tx.manager.delete(LauncherToken, { ssoClientId: client.id });
  }
}
