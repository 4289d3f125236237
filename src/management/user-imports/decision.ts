import {
  PROFILE_COLUMNS,
  type ProfileColumns,
  type UserStatus,
} from '../../identity/users/index.js';
import type { SourceUser } from './source-user.js';
import type { OnceOnlyItem } from './user-import.entity.js';

/** The account that a row's address leads to. */
export interface MatchedAccount {
  id: string;
  email: string;
  status: UserStatus;
  profile: Record<keyof ProfileColumns, string | null>;
  hasMetadata: boolean;
  isVerified: boolean;
  /** Somebody typed the address, here or at the source, and never showed it to be theirs. */
  isUnproven: boolean;
  /** Its credentials were changed or revoked here. */
  wasRevoked: boolean;
  hasSignedIn: boolean;
  hasPassword: boolean;
  /** An authenticator, even an unconfirmed one, or a second factor by mail. */
  hasFactor: boolean;
  hasConfirmedFactor: boolean;
  /** Null unless an import made it. */
  given: OnceOnlyItem[] | null;
}

export interface Decision {
  outcome: 'created' | 'updated' | 'skipped';
  /** What to write. For an account that exists, only what it lacks. */
  changes: SourceUser;
}

export const USERNAME_TAKEN = 'Another user has this username. It was left out.';

/**
 * A row may only add to an account, and only if both are the same person's.
 * @param taken usernames that have a holder
 */
export function decide(
  email: string,
  row: SourceUser,
  account: MatchedAccount | undefined,
  taken: ReadonlySet<string>,
): Decision {
  const withheld: string[] = [];
  const username = usernameFor(account, row, taken, withheld);
  const user = { ...row, profile: { ...row.profile, username } };
  if (!account)
    return {
      outcome: 'created',
      changes: { ...user, notes: [...user.notes, ...withheld, ...factorNotes(user)] },
    };
  const refusal = whyNotTheirs(email, user, account);
  if (refusal) return { outcome: 'skipped', changes: { profile: {}, notes: [refusal] } };

  const missing = PROFILE_COLUMNS.filter((name) => user.profile[name] && !account.profile[name]);
  const additions = {
    metadata: account.hasMetadata ? undefined : user.metadata,
    verified: newVerdictOn(account, user),
    ...onceOnlyItemsFor(account, user, withheld),
  };
  if (!account.hasConfirmedFactor && !additions.totp && !account.given?.includes('enrollment'))
    withheld.push(...factorNotes({ ...user, mustEnroll: additions.mustEnroll }));
  const isChange =
    missing.length > 0 || additions.verified === false || Object.values(additions).some(Boolean);
  const profile = Object.fromEntries(missing.map((name) => [name, user.profile[name]]));
  return {
    outcome: isChange ? 'updated' : 'skipped',
    changes: { ...additions, profile, notes: isChange ? [...user.notes, ...withheld] : withheld },
  };
}

function usernameFor(
  account: MatchedAccount | undefined,
  { profile: { username } }: SourceUser,
  taken: ReadonlySet<string>,
  withheld: string[],
): string | undefined {
  if (!username || account?.profile.username) return undefined;
  if (taken.has(username)) withheld.push(USERNAME_TAKEN);
  // It would change their `preferred_username`, by which a client may have named their account.
  else if (account?.hasSignedIn)
    withheld.push('They have signed in here without a username, so they get none from a file.');
  else return username;
}

function factorNotes({ lostFactor, mustEnroll }: SourceUser): string[] {
  if (!lostFactor) return [];
  const result = mustEnroll ? 'they must set one up at their next sign-in' : 'they have none here';
  return [`Their second factor cannot be imported, so ${result}.`];
}

function whyNotTheirs(
  email: string,
  user: SourceUser,
  account: MatchedAccount,
): string | undefined {
  if (account.status === 'archived') return 'The account has been archived or deleted here.';
  if (account.email !== email) return 'They were imported before, and have changed their address.';
  if (account.isVerified && user.verified) return undefined;
  if (!account.given) return 'An account that no import made has this address.';

  const [known, offered] = [account.profile.external_id, user.profile.external_id];
  if (known && offered)
    return known === offered ? undefined : 'An imported user with another id has this address.';
  const disagree = user.verified
    ? account.isUnproven
    : user.verified === false && account.isVerified;
  if (disagree)
    return 'An imported user has this address, verified on one side only, and no id links the two.';
}

/** A file of hashes may not say that the address is unproven, and leave that to the profiles. */
function newVerdictOn(account: MatchedAccount, { verified }: SourceUser): boolean | undefined {
  const isKnown = account.isVerified || (account.isUnproven && !verified);
  return isKnown ? undefined : verified;
}

function onceOnlyItemsFor(
  { given, ...account }: MatchedAccount,
  { password, totp, disabled, mustEnroll }: SourceUser,
  withheld: string[],
): Pick<SourceUser, 'password' | 'totp' | 'disabled' | 'mustEnroll'> {
  if (!given) {
    if (password || totp || disabled || mustEnroll)
      withheld.push('An account that no import made keeps its own credentials and status.');
    return {};
  }
  const lacks = {
    password: password && !given.includes('password') && !account.hasPassword,
    totp: totp && !given.includes('totp'),
  };
  // The mailbox's owner may have taken the account back from whoever set these up.
  if (account.wasRevoked && (lacks.password || lacks.totp))
    withheld.push('Their access has been changed here, so they get no credentials from a file.');
  // A key from a file would be a way around the factor that they chose.
  else if (lacks.totp && account.hasFactor)
    withheld.push('They have set up a second factor here, so they get no TOTP key from a file.');
  return {
    password: lacks.password && !account.wasRevoked ? password : undefined,
    totp: lacks.totp && !account.wasRevoked && !account.hasFactor ? totp : undefined,
    disabled: disabled && !given.includes('suspension') && account.status === 'active',
    mustEnroll: mustEnroll && !given.includes('enrollment') && !account.hasConfirmedFactor,
  };
}

export function onceOnlyItemsIn({
  password,
  totp,
  disabled,
  mustEnroll,
}: SourceUser): OnceOnlyItem[] {
  const items = [
    password && 'password',
    totp && 'totp',
    disabled && 'suspension',
    mustEnroll && 'enrollment',
  ] as const;
  return items.filter((item) => typeof item === 'string');
}
