import type { ForeignHash } from '../../../authentication/credentials/index.js';
import { LOCALE } from '../../../core/tenancy/index.js';
import { MAX_METADATA_KILOBYTES, type ProfileColumns } from '../../../identity/users/index.js';
import { type Format as TextFormat, WEB_URL, whyNotStorable } from '../../../platform/index.js';
import { LeftOut } from '../problems.js';
import type { SourceUser } from '../source-user.js';
import type { Fields } from './fields.js';
import { hashIn } from './hashes.js';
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
  ['locale', ['locale'], 10, LOCALE],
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
const VERIFIED_FLAGS = ['email_verified', 'is_email_verified', 'verified', 'is_verified'];
const VERIFIED_TIMES = ['email_verified_at', 'email_confirmed_at', 'verified_at'];
const DISABLED_FLAGS = ['disabled', 'is_disabled', 'blocked', 'banned', 'suspended', 'locked'];
const ENABLED_FLAGS = ['enabled', 'is_enabled', 'active', 'is_active'];

const OPEN_STATUS = /^(active|enabled|confirmed|verified|invited)$/i;
const CLOSED_STATUS = /^(inactive|disabled|deactivated|suspended|blocked|banned|locked|archived)$/i;

/** All but the password, from the names that most sources use. */
export function commonUser(fields: Fields): SourceUser {
  if (fields.isSet('deleted_at'))
    throw new LeftOut('The user was deleted at the source.', 'skipped');
  const notes: string[] = [];
  const profile: ProfileColumns = {};
  for (const source of PROFILE) profile[source[0]] = orNote(notes, () => textOf(fields, source));
  const totp = fields.text('totp_secret', 'otp_secret', 'totp_uri');
  return {
    profile,
    metadata: orNote(notes, () => metadataOf(fields)),
    verified: isVerified(fields),
    disabled: isDisabled(fields),
    createdAt: orNote(notes, () => creationOf(fields)),
    totp: totp === undefined ? undefined : totpIn(totp),
    notes,
  };
}

/** Django marks "no password" with a `!`, and Unix with a `*`. */
export function commonHash(fields: Fields): ForeignHash | undefined {
  const text = fields.text(...HASHES);
  return text === undefined || /^(!|\*$)/.test(text) ? undefined : hashIn(text);
}

/** A bad detail costs the user that detail, and not their account. */
function orNote<T>(notes: string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof LeftOut)) throw error;
    notes.push(`${error.message} It was left out.`);
    return undefined;
  }
}

function textOf(fields: Fields, [column, names, maxLength, format]: Source): string | undefined {
  const found = fields.text(...names);
  if (found === undefined) return undefined;
  const text = column === 'locale' ? found.replace('_', '-') : found;
  const problem =
    whyNotStorable(text) ?? (text.length > maxLength && `is over ${maxLength} characters long`);
  if (problem) throw new LeftOut(`${column} ${problem}.`);
  if (format && !format.test(text)) throw new LeftOut(`${column} is not ${format.expected}.`);
  return text;
}

/** What the source kept from its users' hands stays apart, and no user's own value poses as it. */
function metadataOf(fields: Fields): object | undefined {
  const own = fields.object('user_metadata', 'raw_user_meta_data', 'attributes');
  const app = fields.object('app_metadata', 'raw_app_meta_data', 'customAttributes');
  const metadata: Record<string, unknown> = { ...own };
  delete metadata.app_metadata;
  Object.assign(metadata, fields.object('metadata'));
  if (app && Object.keys(app).length > 0) metadata.app_metadata = app;

  const problem = whyNotStorable(metadata);
  if (problem) throw new LeftOut(`metadata ${problem}.`);
  if (Buffer.byteLength(JSON.stringify(metadata)) > MAX_METADATA_KILOBYTES * 1024)
    throw new LeftOut(`metadata is over ${MAX_METADATA_KILOBYTES} KB.`);
  return Object.keys(metadata).length > 0 ? metadata : undefined;
}

function isVerified(fields: Fields): boolean | undefined {
  if (!fields.has(...VERIFIED_FLAGS, ...VERIFIED_TIMES)) return undefined;
  return fields.flag(...VERIFIED_FLAGS) ?? fields.isSet(...VERIFIED_TIMES);
}

function isDisabled(fields: Fields): boolean {
  const status = fields.text('status') ?? 'active';
  if (!OPEN_STATUS.test(status) && !CLOSED_STATUS.test(status))
    throw new LeftOut('status is not a word such as active or disabled.');
  return (
    CLOSED_STATUS.test(status) ||
    DISABLED_FLAGS.some((name) => fields.flag(name)) ||
    ENABLED_FLAGS.some((name) => fields.flag(name) === false) ||
    fields.value('banned_until') === 'infinity' ||
    Number(fields.time('banned_until')) > Date.now()
  );
}

function creationOf(fields: Fields): string | undefined {
  const time = fields.time('created_at', 'createdTimestamp', 'date_joined');
  return time && +time > 0 && +time < Date.now() ? time.toISOString() : undefined;
}
