import { isObject } from 'class-validator';
import type { Organization } from '../../core/tenancy/index.js';
import { normalizeUsername, whyNotUsername } from '../../identity/users/index.js';
import { invalidField, parseInput } from '../../platform/index.js';
import { GuardedPasswordInput, LoginInput } from './sign-in.dto.js';

/** A form has one field for both, and only an address has an `@`. */
export function isTypedUsername(organization: Organization, typed: unknown): typed is string {
  return organization.usernameSignIn && typeof typed === 'string' && /^[^@]+$/.test(typed);
}

/**
 * Reads a sign-in, which then has exactly one of `email` and `username`. Beside an `email`, a
 * `username` is ignored, as any unknown field is.
 */
export function parseLogin(
  organization: Organization,
  body: unknown,
  fromText = false,
): LoginInput {
  if (!isObject<Record<string, unknown>>(body)) return parseInput(LoginInput, body);
  const { email, username, ...rest } = body;
  if (isTypedUsername(organization, email)) {
    if (whyNotUsername(normalizeUsername(email)))
      throw invalidField('email', 'must be an email address or a username');
    return parseInput(LoginInput, { ...rest, username: email }, fromText);
  }
  if (username && !email) {
    if (!organization.usernameSignIn)
      throw invalidField('email', "is required, as the organization's username_sign_in is off");
    return parseInput(LoginInput, { ...rest, username }, fromText);
  }
  // This one demands the address, and names it together with whatever else is missing.
  parseInput(GuardedPasswordInput, body, fromText);
  return parseInput(LoginInput, { ...rest, email }, fromText);
}
