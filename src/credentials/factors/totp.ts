import { Injectable } from '@nestjs/common';
import { generateSecret, verify } from 'otplib';
import { Secrets, type Transaction } from '../../platform/index.js';
import type { User } from '../../users/index.js';
import type { Factor } from './factor.entity.js';

const STEP_SECONDS = 30;

export interface TotpKey {
  /** Base32. */
  secret: string;
  provisioningUri: string;
}

/** RFC 6238 as every authenticator app speaks it: SHA-1, 6 digits, 30 seconds. */
@Injectable()
export class Totp {
  constructor(private readonly secrets: Secrets) {}

  newSealedSecret(user: User): string {
    return this.secrets.encrypt(generateSecret(), `totp:${user.id}`);
  }

  keyOf(factor: Factor, account: string, issuer: string): TotpKey {
    const secret = this.secretOf(factor);
    const query = `secret=${secret}&issuer=${encodeURIComponent(issuer)}`;
    return { secret, provisioningUri: `otpauth://totp/${encodeURIComponent(account)}?${query}` };
  }

  /** Allows one step of drift either way, and accepts each step once (RFC 6238 §5.2). */
  async spend(tx: Transaction, factor: Factor, code: string): Promise<boolean> {
    const token = code.replace(/\s/g, '');
    if (!/^\d{6}$/.test(token)) return false;
    const result = await verify({
      secret: this.secretOf(factor),
      token,
      epochTolerance: STEP_SECONDS,
    });
    if (!result.valid || !('timeStep' in result)) return false;
    const statement = 'UPDATE factors SET last_step = $2 WHERE id = $1 AND last_step < $2';
    return (await tx.execute(statement, [factor.id, result.timeStep])) > 0;
  }

  private secretOf({ secret, userId }: Factor): string {
    return this.secrets.decrypt(secret, `totp:${userId}`);
  }
}
