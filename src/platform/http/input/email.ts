import { domainToASCII } from 'node:url';
import { isEmail } from 'class-validator';

/** The one spelling of an address, for every flow: trimmed, lower-case, its domain in punycode. */
export function normalizeEmail(address: string): string {
  const lowered = address.trim().toLowerCase().normalize('NFC');
  const at = lowered.lastIndexOf('@');
  return at < 0 ? lowered : `${lowered.slice(0, at)}@${normalizeDomain(lowered.slice(at + 1))}`;
}

export function normalizeDomain(domain: string): string {
  // The URL parser would also decode escapes and cut at a slash, making a bad domain look good.
  const isInternational = /\P{ASCII}/u.test(domain) && !/[%/\\?#\s]/.test(domain);
  return (isInternational && domainToASCII(domain)) || domain.toLowerCase();
}

/** Quoted local parts are refused: mail servers disagree on whose mailbox they name. */
export function isEmailAddress(address: string): boolean {
  return address.length <= 255 && !/["\p{C}\p{Z}]/u.test(address) && isEmail(address);
}
