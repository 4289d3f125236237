import { FACTOR_TYPES, type FactorType, NewPassword } from '../../credentials/index.js';
import {
  Choice,
  Email,
  Flag,
  Input,
  Integer,
  Name,
  OperatorPageQuery,
  Text,
  WebUrl,
} from '../../platform/index.js';
import { LOCALE } from '../../tenancy/index.js';
import {
  type User,
  USER_SORTS,
  USER_STATUSES,
  type UserSort,
  type UserStatus,
} from '../../users/index.js';

const CLEARABLE = { optional: true, nullable: true };

@Input({ strict: true })
export class OperatorProfileInput {
  @Name({ ...CLEARABLE, description: 'Without one, the two names joined.' }) name?: string | null;
  @Name(CLEARABLE) given_name?: string | null;
  @Name(CLEARABLE) family_name?: string | null;
  @Name(CLEARABLE) nickname?: string | null;
  @Name({ ...CLEARABLE, max: 50 }) phone_number?: string | null;
  @Text({ ...CLEARABLE, max: 10, format: LOCALE, example: 'en' }) locale?: string | null;
  @WebUrl(CLEARABLE) picture?: string | null;
}

export function profileColumns(input: OperatorProfileInput): Partial<User> {
  return {
    name: input.name,
    givenName: input.given_name,
    familyName: input.family_name,
    nickname: input.nickname,
    phoneNumber: input.phone_number,
    locale: input.locale,
    picture: input.picture,
  };
}

export class CreateUserInput extends OperatorProfileInput {
  @Email() email!: string;
  @NewPassword(CLEARABLE) password?: string | null;
}

@Input({ strict: true })
export class SetPasswordInput {
  @NewPassword() password!: string;
}

@Input({ strict: true })
export class NewEmailInput {
  @Email() email!: string;
}

@Input({ strict: true })
export class StatusReasonInput {
  @Text({ ...CLEARABLE, max: 500 }) reason?: string | null;
}

export class UserListQuery extends OperatorPageQuery {
  @Choice(USER_STATUSES, { optional: true }) status?: UserStatus;
  @Choice(USER_SORTS, { optional: true }) sort?: UserSort;
  @Flag({ optional: true }) two_factor_enabled?: boolean;
  @Email({ optional: true, description: 'The whole address.' }) email?: string;
}

export class TwoFactorStatusView {
  @Flag() enabled!: boolean;
  @Choice(FACTOR_TYPES, { nullable: true }) method!: FactorType | null;
  @Flag() totp_configured!: boolean;
  @Integer() recovery_codes_remaining!: number;
}
