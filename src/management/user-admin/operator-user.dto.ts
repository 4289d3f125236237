import {
  FACTOR_TYPES,
  type FactorType,
  NewPassword,
} from '../../authentication/credentials/index.js';
import {
  OperatorProfileInput,
  USER_SORTS,
  USER_STATUSES,
  Username,
  type UserSort,
  type UserStatus,
} from '../../identity/users/index.js';
import {
  Choice,
  Email,
  Flag,
  Id,
  Input,
  Integer,
  OperatorPageQuery,
  Text,
} from '../../platform/index.js';

const CLEARABLE = { optional: true, nullable: true };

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
  @Username({ optional: true, description: 'The whole username, in any case.' }) username?: string;
}

export class AllUsersQuery extends UserListQuery {
  @Id({ optional: true }) organization_id?: string;
}

export class TwoFactorStatusView {
  @Flag() enabled!: boolean;
  @Choice(FACTOR_TYPES, { nullable: true }) method!: FactorType | null;
  @Flag() totp_configured!: boolean;
  @Integer() recovery_codes_remaining!: number;
}
