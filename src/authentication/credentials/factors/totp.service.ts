import { Injectable } from '@nestjs/common';
import { createGuardrails, generateSecret, verify } from 'otplib';
import type { User } from '../../../identity/users/index.js';
import { Secrets, type Transaction } from '../../../platform/index.js';
import type { Factor, TotpParameters } from './factor.entity.js';

/** RFC 6238 as every authenticator app speaks it. */
export const USUAL_TOTP: TotpParameters = { algorithm: 'sha1', digits: 6, period: 30 };

/** RFC 4226 asks for 16 bytes, but many systems hand out keys of 10, and those are imported. */
export const TOTP_GUARDRAILS = createGuardrails({ MIN_SECRET_BYTES: 10 });

export interface ImportedTotp {
  /** Base32. */
  secret: string;
  parameters: TotpParameters;
}

export interface TotpKey {
  /** Base32. */
  secret: string;
  provisioningUri: string;
}

@Injectable()
export class TotpService {
  constructor(private readonly secrets: Secrets) {}

  newSealedSecret(user: User): string {
    return this.secrets.encrypt(generateSecret(), `totp:${user.id}`);
  }

  /** For users who have no authenticator. It counts at once: they confirmed it at the source. */
  async storeImported(
    tx: Transaction,
    keys: { userId: string; totp: ImportedTotp }[],
  ): Promise<void> {
    await tx.execute(
      `INSERT INTO factors (user_id, secret, parameters, type, label, verified_at)
       SELECT *, 'totp', 'Authenticator App', now() FROM unnest($1::uuid[], $2::text[], $3::jsonb[])`,
      [
        keys.map(({ userId }) => userId),
        keys.map(({ userId, totp }) => this.secrets.encrypt(totp.secret, `totp:${userId}`)),
        keys.map(({ totp }) => totp.parameters),
      ],
    );
  }

  keyOf(factor: Factor, account: string, issuer: string): TotpKey {
    const secret = this.secretOf(factor);
    const query = `secret=${secret}&issuer=${encodeURIComponent(issuer)}`;
    return { secret, provisioningUri: `otpauth://totp/${encodeURIComponent(account)}?${query}` };
  }

  /** Allows one step of drift either way, and accepts each step once (RFC 6238 §5.2). */
  async spend(tx: Transaction, factor: Factor, code: string): Promise<boolean> {
    const token = code.replace(/\s/g, '');
    const parameters = factor.parameters ?? USUAL_TOTP;
    if (!/^\d+$/.test(token) || token.length !== parameters.digits) return false;
    const result = await verify({
      ...parameters,
      secret: this.secretOf(factor),
      token,
      epochTolerance: parameters.period,
      guardrails: TOTP_GUARDRAILS,
    });
    if (!result.valid || !('timeStep' in result)) return false;
    const statement = 'UPDATE factors SET last_step = $2 WHERE id = $1 AND last_step < $2';
    return (await tx.execute(statement, [factor.id, result.timeStep])) > 0;
  }

  private secretOf({ secret, userId }: Factor): string {
    return this.secrets.decrypt(secret, `totp:${userId}`);
  }
}
