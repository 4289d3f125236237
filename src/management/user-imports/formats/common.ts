import type { ForeignHash } from '../../../authentication/credentials/index.js';
import { LOCALE, MAX_LOCALE_LENGTH } from '../../../core/tenancy/index.js';
import {
  MAX_METADATA_KILOBYTES,
  normalizeUsername,
  type ProfileColumns,
  whyNotUsername,
} from '../../../identity/users/index.js';
import {
  type Format as TextFormat,
  normalizeEmail,
  WEB_URL,
  whyNotStorable,
} from '../../../platform/index.js';
import { EMAIL_COLUMNS } from '../files/entry.js';
import { LeftOut, orNote, shown } from '../problems.js';
import type { PendingDate, SourceUser } from '../source-user.js';
import type { Fields } from './fields.js';
import { hashIn } from './hashes.js';
import { mentionsSecondFactor } from './second-factors.js';
import { undamaged } from './spreadsheet.js';
import { banEndsIn, isClosed, isDeleted, isVerified } from './standing.js';
import type { Readings } from './times.js';
import { totpIn } from './totp.js';

type Source = [
  column: keyof ProfileColumns,
  names: string[],
  maxLength: number,
  format?: TextFormat,
];

const PROFILE: Source[] = [
  ['external_id', ['external_id', 'id', 'user_id', 'localId', 'uid'], 255],
  ['name', ['name', 'full_name', 'display_name'], 255],
  ['given_name', ['given_name', 'first_name'], 255],
  ['family_name', ['family_name', 'last_name', 'surname'], 255],
  ['nickname', ['nickname', 'username'], 255],
  ['phone_number', ['phone_number', 'phone', 'primary_phone_number'], 50],
  ['locale', ['locale'], MAX_LOCALE_LENGTH, LOCALE],
  ['picture', ['picture', 'avatar_url', 'photo_url'], 2048, WEB_URL],
];

const HASHES = [
  'password_hash',
  'encrypted_password',
  'password_digest',
  'hashed_password',
  'password',
  'hash',
];
const CREATION = ['created_at', 'createdTimestamp', 'date_joined'];
const FOR_EVER = new Date('9999-12-31');
const OWN_METADATA = ['user_metadata', 'raw_user_meta_data', 'attributes'];
const APP_METADATA = ['app_metadata', 'raw_app_meta_data', 'customAttributes'];

/** All but the password, from the names that most sources use. */
export function commonUser(fields: Fields): SourceUser {
  if (isDeleted(fields)) throw new LeftOut('The user was deleted at the source.', 'skipped');
  const notes: string[] = [];
  const profile: ProfileColumns = {};
  for (const source of PROFILE) profile[source[0]] = orNote(notes, () => textOf(fields, source));
  profile.username = orNote(notes, () => usernameOf(fields));
  const totp = fields.text('totp_secret', 'otp_secret', 'totp_uri');
  const user: SourceUser = {
    profile,
    metadata: orNote(notes, () => metadataOf(fields)),
    verified: isVerified(fields),
    disabled: isClosed(fields, notes),
    totp: totp === undefined ? undefined : totpIn(totp),
    lostFactor: mentionsSecondFactor(fields),
    notes,
  };
  orNote(notes, () => addCreation(user, fields));
  for (const name of banEndsIn(fields)) addBan(user, fields, name);
  return user;
}

/** Django marks "no password" with a `!`, and Unix with a `*`. */
export function commonHash(fields: Fields): ForeignHash | undefined {
  const text = fields.text(...HASHES);
  return text === undefined || /^(!|\*$)/.test(text) ? undefined : hashIn(text);
}

function textOf(fields: Fields, [column, names, maxLength, format]: Source): string | undefined {
  const found = fields.text(...names);
  if (found === undefined) return undefined;
  const isDigits = column === 'external_id' || column === 'phone_number';
  const text = isDigits
    ? undamaged(column, found)
    : column === 'locale'
      ? found.replaceAll('_', '-')
      : found;
  const problem =
    whyNotStorable(text) ?? (text.length > maxLength && `is over ${maxLength} characters long`);
  if (problem) throw new LeftOut(`${column} ${problem}.`);
  if (format && !format.test(text)) throw new LeftOut(`${column} is not ${format.expected}.`);
  return text;
}

function usernameOf(fields: Fields): string | undefined {
  const found = fields.text('username', 'sAMAccountName', 'user_login');
  // Many sources repeat the address here, and then nothing is lost.
  if (!found || normalizeEmail(found) === normalizeEmail(fields.text(...EMAIL_COLUMNS) ?? ''))
    return undefined;
  const username = normalizeUsername(undamaged('username', found));
  const problem = whyNotUsername(username);
  if (problem) throw new LeftOut(`username ${problem}.`);
  return username;
}

/** What the source kept from its users' hands stays apart, and no user's own value poses as it. */
function metadataOf(fields: Fields): object | undefined {
  const whole = (...names: string[]): Record<string, unknown> => ({
    ...fields.object(...names),
    ...fields.parts(...names),
  });
  const [metadata, app] = [whole(...OWN_METADATA), whole(...APP_METADATA)];
  delete metadata.app_metadata;
  Object.assign(metadata, whole('metadata'));
  if (Object.keys(app).length > 0) metadata.app_metadata = app;

  const problem = whyNotStorable(metadata);
  if (problem) throw new LeftOut(`metadata ${problem}.`);
  if (Buffer.byteLength(JSON.stringify(metadata)) > MAX_METADATA_KILOBYTES * 1024)
    throw new LeftOut(`metadata is over ${MAX_METADATA_KILOBYTES} KB.`);
  return Object.keys(metadata).length > 0 ? metadata : undefined;
}

function addCreation(user: SourceUser, fields: Fields): void {
  const readings = Object.entries(fields.time(...CREATION) ?? {});
  const past: Readings = Object.fromEntries(
    readings.filter(([, time]) => +time > 0 && +time < Date.now()),
  );
  if (past.any) user.createdAt = past.any.toISOString();
  else postpone(user, 'created_at', 'created', past);
}

function addBan(user: SourceUser, fields: Fields, name: string): void {
  const readings: Readings =
    fields.value(name) === 'infinity' ? { any: FOR_EVER } : (fields.time(name) ?? {});
  if (readings.any) user.disabled ||= +readings.any > Date.now();
  else postpone(user, shown(name), 'closedUntil', readings);
}

function postpone(
  user: SourceUser,
  column: string,
  means: PendingDate['means'],
  times: Readings,
): void {
  const readings = Object.entries(times).map(
    ([order, time]) => [order, time.toISOString()] as const,
  );
  if (readings.length > 0)
    (user.pendingDates ??= []).push({ column, means, readings: Object.fromEntries(readings) });
}
