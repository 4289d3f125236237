import { ScureBase32Plugin } from 'otplib';
import {
  type ImportedTotp,
  TOTP_GUARDRAILS,
  USUAL_TOTP,
} from '../../../authentication/credentials/index.js';
import { LeftOut } from '../problems.js';

const ALGORITHMS = ['sha1', 'sha256', 'sha512'] as const;
const base32 = new ScureBase32Plugin();

interface Settings {
  algorithm?: string | null;
  digits?: number | string | null;
  period?: number | string | null;
}

/** Without its second factor the account would be weaker than it was, so the whole row fails. */
const badTotp = (problem: string): LeftOut => new LeftOut(`The TOTP key ${problem}.`);

export function totpOf(key: Uint8Array, settings: Settings = {}): ImportedTotp {
  const named = settings.algorithm?.toLowerCase().replace(/^hmac|-/g, '') ?? USUAL_TOTP.algorithm;
  const algorithm = ALGORITHMS.find((known) => known === named);
  const digits = Number(settings.digits ?? USUAL_TOTP.digits);
  const period = Number(settings.period ?? USUAL_TOTP.period);
  const { MIN_SECRET_BYTES: min, MAX_SECRET_BYTES: max } = TOTP_GUARDRAILS;

  if (key.length < min || key.length > max) throw badTotp(`is not ${min} to ${max} bytes long`);
  if (!algorithm) throw badTotp('does not use SHA-1, SHA-256 or SHA-512');
  if (![6, 7, 8].includes(digits)) throw badTotp('does not give 6 to 8 digits');
  if (!Number.isInteger(period) || period < 10 || period > 300)
    throw badTotp('does not have a period of 10 to 300 seconds');
  return { secret: base32.encode(key), parameters: { algorithm, digits, period } };
}

/** As authenticator apps read it: in any case, with spaces, and with any bits left over. */
export function fromBase32(text: string): Uint8Array {
  const letters = text.replace(/[\s=-]/g, '').toUpperCase();
  if (!/^[A-Z2-7]+$/.test(letters)) throw badTotp('is not base32');
  const whole = letters.padEnd(Math.ceil(letters.length / 8) * 8, 'A');
  return base32.decode(whole).subarray(0, Math.floor((letters.length * 5) / 8));
}

/** A base32 key, or the `otpauth://` address of a QR code. */
export function totpIn(text: string): ImportedTotp {
  if (!/^otpauth:/i.test(text)) return totpOf(fromBase32(text));
  if (!/^otpauth:\/\/totp\//i.test(text)) throw badTotp('counts presses (HOTP), not time');
  const query = new URLSearchParams(text.slice(text.indexOf('?')));
  return totpOf(fromBase32(query.get('secret') ?? ''), Object.fromEntries(query));
}
