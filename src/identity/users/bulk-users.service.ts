import { Injectable } from '@nestjs/common';
import { Transaction } from '../../platform/index.js';
import { userTag } from './user.entity.js';
import { UsernamesService } from './usernames.service.js';

/** Named as the columns of `users` are. */
export const PROFILE_COLUMNS = [
  'external_id',
  'username',
  'name',
  'given_name',
  'family_name',
  'nickname',
  'phone_number',
  'locale',
  'picture',
] as const;

export type ProfileColumns = Partial<Record<(typeof PROFILE_COLUMNS)[number], string>>;

/** What is absent stays as it is, or at its default. */
export interface BulkUser extends ProfileColumns {
  id: string;
  email: string;
  metadata?: object;
  verified?: boolean;
  disabled?: boolean;
  must_enroll_factor?: boolean;
  created_at?: Date | string;
}

const eachColumn = (toSql: (column: string) => string): string =>
  [...PROFILE_COLUMNS, 'metadata'].map(toSql).join(', ');

const RECORDS = `json_to_recordset($1) AS c (id uuid, email text, verified boolean,
  disabled boolean, must_enroll_factor boolean, created_at timestamptz, metadata jsonb,
  ${PROFILE_COLUMNS.map((name) => `${name} text`).join(', ')})`;

// An address that the source calls unverified is anyone's claim, just as after a sign-up here.
const CREATE = `
  INSERT INTO users (id, organization_id, email, email_verified_at, self_registered, status,
    must_enroll_factor, created_at, ${eachColumn((name) => name)})
  SELECT id, $2, email, CASE WHEN verified THEN now() END, verified IS FALSE,
    CASE WHEN disabled THEN 'suspended' ELSE 'active' END,
    must_enroll_factor IS TRUE, coalesce(created_at, now()), ${eachColumn((name) => name)}
  FROM ${RECORDS} ON CONFLICT DO NOTHING RETURNING id`;

const UPDATE = `
  UPDATE users u SET ${eachColumn((name) => `${name} = coalesce(c.${name}, u.${name})`)},
    email_verified_at = CASE WHEN verified THEN now() ELSE email_verified_at END,
    self_registered = self_registered OR verified IS FALSE,
    status = CASE WHEN disabled THEN 'suspended' ELSE status END,
    must_enroll_factor = coalesce(c.must_enroll_factor, u.must_enroll_factor),
    updated_at = now()
  FROM ${RECORDS} WHERE u.id = c.id AND u.id = ANY ($2)`;

/** Writes many users in one statement. It records no event, so nobody is notified. */
@Injectable()
export class BulkUsersService {
  constructor(private readonly usernames: UsernamesService) {}

  /** @returns the ids of those whose address was free */
  async create(tx: Transaction, organizationId: string, users: BulkUser[]): Promise<Set<string>> {
    const made = await tx.rows<{ id: string }>(CREATE, [JSON.stringify(users), organizationId]);
    return new Set(made.map(({ id }) => id));
  }

  /** The caller holds their locks, and revokes the access of any that it disables. */
  async update(tx: Transaction, users: BulkUser[]): Promise<void> {
    await tx.execute(UPDATE, [JSON.stringify(users), users.map(({ id }) => id)]);
    for (const { id, disabled } of users) if (disabled) tx.invalidate(userTag(id));
  }

  /**
   * Must follow `create` and `update`, for the users that they wrote.
   * @returns the ids of those whose username is someone else's, and who now have none
   */
  async settleUsernames(
    tx: Transaction,
    organizationId: string,
    users: BulkUser[],
  ): Promise<Set<string>> {
    const named = users.flatMap(({ id, username }) => (username ? { id, username } : []));
    const refused = named.length > 0 ? await this.usernames.claim(tx, organizationId, named) : [];
    if (refused.length > 0)
      await tx.execute('UPDATE users SET username = NULL WHERE id = ANY ($1)', [refused]);
    return new Set(refused);
  }
}
