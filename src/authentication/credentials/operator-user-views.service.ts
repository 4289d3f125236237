import { Injectable } from '@nestjs/common';
import { type User, USER_STATUSES, type UserStatus } from '../../identity/users/index.js';
import { Choice, Database, Flag, Id, Integer, type Sql, Text, Time } from '../../platform/index.js';
import { FACTOR_TYPES, type FactorType } from './factors/factor.entity.js';
import { LockoutsService, passwordOf } from './lockouts/lockouts.service.js';

export class OperatorUserView {
  @Id() id!: string;
  @Id() organization_id!: string;
  @Text() email!: string;
  @Flag() email_verified!: boolean;
  @Choice(USER_STATUSES) status!: UserStatus;
  @Text({ nullable: true }) name!: string | null;
  @Text({ nullable: true }) given_name!: string | null;
  @Text({ nullable: true }) family_name!: string | null;
  @Text({ nullable: true }) nickname!: string | null;
  @Text({ nullable: true }) phone_number!: string | null;
  @Text({ nullable: true }) locale!: string | null;
  @Text({ nullable: true }) picture!: string | null;
  @Flag() has_password!: boolean;
  @Integer() passkey_count!: number;
  @Flag() two_factor_enabled!: boolean;
  @Choice(FACTOR_TYPES, { nullable: true }) two_factor_method!: FactorType | null;
  @Time({ nullable: true, description: 'When an operator locked the user.' })
  locked_at!: Date | null;
  @Text({ nullable: true }) locked_reason!: string | null;
  @Time({ nullable: true, description: 'Set while wrong passwords have locked the address.' })
  password_locked_until!: Date | null;
  @Text({ nullable: true }) external_id!: string | null;
  @Time({ nullable: true }) last_login_at!: Date | null;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
  @Text({ nullable: true }) username!: string | null;
}

interface Held {
  id: string;
  has_password: boolean;
  passkey_count: number;
  method: FactorType | null;
}

// `totp` sorts after `email`, and is the primary factor of a user who has both.
const HELD = `
  SELECT u.id, EXISTS (SELECT FROM passwords WHERE user_id = u.id) AS has_password,
    (SELECT count(*)::integer FROM passkeys WHERE user_id = u.id) AS passkey_count,
    (SELECT max(type) FROM factors WHERE user_id = u.id AND verified_at IS NOT NULL) AS method
  FROM unnest($1::uuid[]) AS u (id)`;

/** A user as operators see them, which includes the state of their credentials. */
@Injectable()
export class OperatorUserViewsService {
  constructor(
    private readonly database: Database,
    private readonly lockouts: LockoutsService,
  ) {}

  async of(user: User, sql: Sql = this.database): Promise<OperatorUserView> {
    return (await this.prepare([user], sql))(user);
  }

  /** Reads what any number of users' views need in two queries. @returns what shows one of them */
  async prepare(
    users: User[],
    sql: Sql = this.database,
  ): Promise<(user: User) => OperatorUserView> {
    const rows = await sql.rows<Held>(HELD, [users.map(({ id }) => id)]);
    const held = new Map(rows.map((row) => [row.id, row]));
    const lockEnds = await this.lockouts.lockedUntilEach(users.map(passwordOf), sql);
    const lockEndOf = new Map(users.map(({ id }, index) => [id, lockEnds[index]]));
    return (user) => viewOf(user, held.get(user.id), lockEndOf.get(user.id));
  }
}

function viewOf(user: User, held?: Held, passwordLockedUntil?: Date | null): OperatorUserView {
  return {
    id: user.id,
    organization_id: user.organizationId,
    email: user.email,
    email_verified: user.emailVerifiedAt !== null,
    status: user.status,
    name: user.displayName,
    given_name: user.givenName,
    family_name: user.familyName,
    nickname: user.nickname,
    phone_number: user.phoneNumber,
    locale: user.locale,
    picture: user.picture,
    has_password: held?.has_password ?? false,
    passkey_count: held?.passkey_count ?? 0,
    two_factor_enabled: Boolean(held?.method),
    two_factor_method: held?.method ?? null,
    locked_at: user.lockedAt,
    locked_reason: user.lockedReason,
    password_locked_until: passwordLockedUntil ?? null,
    external_id: user.externalId,
    last_login_at: user.lastLoginAt,
    created_at: user.createdAt,
    updated_at: user.updatedAt,
    username: user.username,
  };
}
