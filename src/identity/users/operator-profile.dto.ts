import { LOCALE, MAX_LOCALE_LENGTH } from '../../core/tenancy/index.js';
import { Input, Name, Text, WebUrl } from '../../platform/index.js';
import type { User } from './user.entity.js';
import { Username } from './username.js';

const CLEARABLE = { optional: true, nullable: true };

/** The profile as operators write it, on their API and in a manifest. */
@Input({ strict: true })
export class OperatorProfileInput {
  @Username({ ...CLEARABLE, example: null }) username?: string | null;
  @Name({ ...CLEARABLE, description: 'Without one, the two names joined.' }) name?: string | null;
  @Name(CLEARABLE) given_name?: string | null;
  @Name(CLEARABLE) family_name?: string | null;
  @Name(CLEARABLE) nickname?: string | null;
  @Name({ ...CLEARABLE, max: 50 }) phone_number?: string | null;
  @Text({ ...CLEARABLE, max: MAX_LOCALE_LENGTH, format: LOCALE, example: 'en' }) locale?:
    string | null;
  @WebUrl(CLEARABLE) picture?: string | null;
}

const COLUMNS = Object.entries({
  username: 'username',
  name: 'name',
  given_name: 'givenName',
  family_name: 'familyName',
  nickname: 'nickname',
  phone_number: 'phoneNumber',
  locale: 'locale',
  picture: 'picture',
} satisfies Record<keyof OperatorProfileInput, keyof User>) as [
  keyof OperatorProfileInput,
  keyof User,
][];

export function profileColumns(input: OperatorProfileInput): Partial<User> {
  return Object.fromEntries(COLUMNS.map(([field, column]) => [column, input[field]]));
}

export function profileFields(user: User): OperatorProfileInput {
  return Object.fromEntries(COLUMNS.map(([field, column]) => [field, user[column]]));
}
