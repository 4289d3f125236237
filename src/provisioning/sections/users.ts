import { Injectable } from '@nestjs/common';
import { NewPassword, Passwords } from '../../credentials/index.js';
import { Events } from '../../events/index.js';
import {
  Email,
  Flag,
  type Format,
  Input,
  invalidField,
  Name,
  Text,
  WebUrl,
} from '../../platform/index.js';
import { LOCALE, type Organization } from '../../tenancy/index.js';
import { type User, userEvent, UserHooks, Users } from '../../users/index.js';
import type { ImportRun } from '../import-run.js';
import { differences, pick, type Plan, type Section, SlugOf } from './section.js';

const CLEARABLE = { optional: true, nullable: true };

/** Each is hashed while the transaction is open. */
const MAX_PLAIN_PASSWORDS = 100;

/** Anyone who tries to sign in makes the server pay the hash's cost. */
const MAX_COST: Record<string, number> = { m: 256 * 1024, t: 10, p: 16 };

const ARGON2ID: Format = {
  test(text) {
    const costs = /^\$argon2id\$v=19\$([^$]+)\$[\w+/]{11,88}\$[\w+/]{22,88}$/
      .exec(text)?.[1]
      ?.split(',');
    const isBounded = ([name, max]: [string, number]): boolean =>
      costs?.some(
        (cost) => new RegExp(`^${name}=[1-9]\\d*$`).test(cost) && Number(cost.slice(2)) <= max,
      ) ?? false;
    return costs?.length === 3 && Object.entries(MAX_COST).every(isBounded);
  },
  expected: `an Argon2id hash in PHC form, with at most m=${MAX_COST.m}, t=${MAX_COST.t} and p=${MAX_COST.p}`,
};

@Input({ strict: true })
export class UserLinkItem {
  @SlugOf("the user's organization") organization_slug!: string;
  @Email() email!: string;
}

export class UserItem extends UserLinkItem {
  @Flag({ optional: true }) email_verified?: boolean;
  @NewPassword(CLEARABLE) password?: string | null;
  @Text({ optional: true, format: ARGON2ID }) password_hash?: string;
  @Name(CLEARABLE) name?: string | null;
  @Name(CLEARABLE) given_name?: string | null;
  @Name(CLEARABLE) family_name?: string | null;
  @Name(CLEARABLE) nickname?: string | null;
  @Name({ ...CLEARABLE, max: 50 }) phone_number?: string | null;
  @Text({ ...CLEARABLE, max: 10, format: LOCALE }) locale?: string | null;
  @WebUrl(CLEARABLE) picture?: string | null;
}

const PROFILE = {
  name: 'name',
  given_name: 'givenName',
  family_name: 'familyName',
  nickname: 'nickname',
  phone_number: 'phoneNumber',
  locale: 'locale',
  picture: 'picture',
} as const satisfies Partial<Record<keyof UserItem, keyof User>>;

@Injectable()
export class UserSection implements Section<UserItem> {
  readonly array = 'users';
  readonly type = 'user';
  readonly item = UserItem;

  constructor(
    private readonly users: Users,
    private readonly passwords: Passwords,
    private readonly hooks: UserHooks,
    private readonly events: Events,
  ) {}

  async plan(run: ImportRun, item: UserItem): Promise<Plan> {
    const { email, email_verified, password, password_hash } = item;
    if (password && password_hash)
      throw invalidField('password', 'and password_hash exclude each other');
    const organization = await run.organization(item.organization_slug);
    const label = { slug: email, parent: organization.slug };
    const user = await run.findUser(organization, email);
    if (!user) return { ...label, create: () => this.create(run, organization, item) };
    if (user.status === 'archived') return { ...label, skip: 'archived' };

    const stored = await run.tx.row<{ hash: string }>(
      'SELECT hash FROM passwords WHERE user_id = $1',
      [user.id],
    );
    const changed = differences(
      { ...pick(item, Object.keys(PROFILE)), email_verified, password_hash },
      {
        ...Object.fromEntries(
          Object.entries(PROFILE).map(([field, column]) => [field, user[column]]),
        ),
        email_verified: user.emailVerifiedAt !== null,
        password_hash: stored?.hash,
      },
    );
    const update = (): Promise<void> =>
      this.update(run, organization, user.id, pick(item, changed));
    return { ...label, differences: changed, update };
  }

  private async create(run: ImportRun, organization: Organization, item: UserItem): Promise<void> {
    const { email, password } = item;
    run.demand('user:create', organization);
    if (item.email_verified) run.demand('user:update', organization);
    if (password && ++run.passwordsHashed > MAX_PLAIN_PASSWORDS)
      throw invalidField(
        'password',
        `is for at most ${MAX_PLAIN_PASSWORDS} new users; send password_hash`,
      );
    const hash = password ? await this.passwords.hashNew(password, email) : item.password_hash;
    const values = { ...columnsOf(item), organizationId: organization.id, email };
    const user = await this.users.insert(run.tx, run.caller, values);
    if (hash) await this.passwords.store(run.tx, user, hash);
  }

  private async update(
    run: ImportRun,
    organization: Organization,
    id: string,
    changes: Partial<UserItem>,
  ): Promise<void> {
    const { tx, caller } = run;
    run.demand('user:update', organization);
    const current = await this.users.lock(tx, organization.id, id);
    const user = await this.users.update(tx, caller, current, columnsOf(changes));
    if (!changes.password_hash) return;
    await this.passwords.store(tx, await this.hooks.revoke(tx, user), changes.password_hash);
    await this.events.record(tx, caller, userEvent('user.password_changed', user));
  }
}

function columnsOf(item: Partial<UserItem>): Partial<User> {
  const columns: Partial<User> = {};
  for (const field of Object.keys(PROFILE) as (keyof typeof PROFILE)[])
    columns[PROFILE[field]] = item[field];
  if (item.email_verified !== undefined)
    columns.emailVerifiedAt = item.email_verified ? new Date() : null;
  return columns;
}
