import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { PasswordsService, TotpService } from '../../authentication/credentials/index.js';
import { UserHooks, UsersService, userTag } from '../../identity/users/index.js';
import type { Transaction } from '../../platform/index.js';
import { decide, type Decision, type MatchedAccount, onceOnlyItemsIn } from './decision.js';
import { PROFILE_COLUMNS, type ReadRow, type RowResult } from './source-user.js';
import type { UserImport } from './user-import.entity.js';

const eachColumn = (toSql: (column: string) => string): string =>
  [...PROFILE_COLUMNS, 'metadata'].map(toSql).join(', ');

// The account that has the address, or else the one that was imported under it. Subqueries stay
// index look-ups, where joins would be planned for tables that have long outgrown their statistics.
const FIND = `
  SELECT address, id FROM unnest($2::text[]) AS address, coalesce(
    (SELECT id FROM users WHERE organization_id = $1 AND email = address AND deleted_at IS NULL),
    (SELECT user_id FROM imported_users i WHERE i.email = address
       AND (SELECT organization_id FROM users WHERE id = i.user_id) = $1 LIMIT 1)
  ) AS id WHERE id IS NOT NULL`;

const LOCK = 'SELECT FROM users WHERE id = ANY ($1) ORDER BY id FOR NO KEY UPDATE';

const DESCRIBE = `
  SELECT id, email, status,
    json_build_object(${PROFILE_COLUMNS.map((name) => `'${name}', ${name}`).join(', ')}) AS profile,
    metadata IS NOT NULL AS "hasMetadata",
    email_verified_at IS NOT NULL AS "isVerified",
    self_registered AND email_verified_at IS NULL AS "isUnproven",
    credentials_epoch > 0 AS "wasRevoked",
    last_login_at IS NOT NULL AS "hasSignedIn",
    (SELECT true FROM passwords WHERE user_id = u.id) IS NOT NULL AS "hasPassword",
    (SELECT true FROM factors WHERE user_id = u.id AND (type = 'totp' OR verified_at IS NOT NULL)
       LIMIT 1) IS NOT NULL AS "hasFactor",
    (SELECT given FROM imported_users WHERE user_id = u.id) AS given
  FROM users u WHERE id = ANY ($1)`;

const CHANGES = `json_to_recordset($1) AS c (id uuid, email text, verified boolean,
  disabled boolean, created_at timestamptz, given text[], metadata jsonb,
  ${PROFILE_COLUMNS.map((name) => `${name} text`).join(', ')})`;

// An address that the source calls unverified is anyone's claim, just as after a sign-up here.
const CREATE = `
  WITH c AS (SELECT * FROM ${CHANGES}), made AS (
    INSERT INTO users (id, organization_id, email, email_verified_at, self_registered, status,
      created_at, ${eachColumn((name) => name)})
    SELECT id, $2, email, CASE WHEN verified THEN now() END, verified IS FALSE,
      CASE WHEN disabled THEN 'suspended' ELSE 'active' END,
      coalesce(created_at, now()), ${eachColumn((name) => name)}
    FROM c ON CONFLICT DO NOTHING RETURNING id
  )
  INSERT INTO imported_users (user_id, email, given)
  SELECT id, email, given FROM c WHERE id IN (SELECT id FROM made) RETURNING user_id AS id`;

const COMPLETE = `
  WITH c AS (SELECT * FROM ${CHANGES}), noted AS (
    UPDATE imported_users i SET given = i.given || c.given FROM c
    WHERE user_id = c.id AND user_id = ANY ($2) AND c.given <> '{}'
  )
  UPDATE users u SET ${eachColumn((name) => `${name} = coalesce(c.${name}, u.${name})`)},
    email_verified_at = CASE WHEN verified THEN now() ELSE email_verified_at END,
    self_registered = self_registered OR verified IS FALSE,
    status = CASE WHEN disabled THEN 'suspended' ELSE status END,
    updated_at = now()
  FROM c WHERE u.id = c.id AND u.id = ANY ($2)`;

interface Plan extends Decision {
  row: number;
  email: string;
  id: string;
  account?: MatchedAccount;
}

/** Imports a batch in a few statements. It records no event for a user, so nobody is notified. */
@Injectable()
export class UserBatchWriter {
  constructor(
    private readonly users: UsersService,
    private readonly hooks: UserHooks,
    private readonly passwords: PasswordsService,
    private readonly totp: TotpService,
  ) {}

  async import(tx: Transaction, job: UserImport, rows: ReadRow[]): Promise<RowResult[]> {
    const accounts = await this.find(tx, job.organizationId, rows);
    const plans = rows.map(({ row, email, user }): Plan => {
      const account = accounts.get(email);
      return {
        row,
        email,
        account,
        id: account?.id ?? randomUUID(),
        ...decide(email, user, account),
      };
    });
    if (!job.dryRun) {
      await this.create(tx, job.organizationId, having('created', plans));
      await this.complete(tx, job.organizationId, having('updated', plans));
      await this.storeCredentials(tx, plans);
    }
    return plans.map(({ row, email, outcome, changes: { notes } }) => ({
      row,
      email,
      outcome,
      reason: notes.join(' '),
    }));
  }

  /** They are locked before they are read, so that what is decided about them still holds. */
  private async find(
    tx: Transaction,
    organizationId: string,
    rows: ReadRow[],
  ): Promise<Map<string, MatchedAccount | undefined>> {
    const addresses = rows.map(({ email }) => email);
    const found = await tx.rows<{ address: string; id: string }>(FIND, [organizationId, addresses]);
    if (found.length === 0) return new Map();
    const ids = found.map(({ id }) => id);
    await tx.execute(LOCK, [ids]);
    const accounts = await tx.rows<MatchedAccount>(DESCRIBE, [ids]);
    const byId = new Map(accounts.map((account) => [account.id, account]));
    return new Map(found.map(({ address, id }) => [address, byId.get(id)]));
  }

  private async create(tx: Transaction, organizationId: string, plans: Plan[]): Promise<void> {
    if (plans.length === 0) return;
    const made = await tx.rows<{ id: string }>(CREATE, [changesIn(plans), organizationId]);
    const ids = new Set(made.map(({ id }) => id));
    for (const plan of plans.filter(({ id }) => !ids.has(id))) {
      plan.outcome = 'skipped';
      plan.changes = { profile: {}, notes: ['The address got an account during the import.'] };
    }
  }

  private async complete(tx: Transaction, organizationId: string, plans: Plan[]): Promise<void> {
    if (plans.length === 0) return;
    await tx.execute(COMPLETE, [changesIn(plans), plans.map(({ id }) => id)]);
    for (const { id, account, changes } of plans) {
      if (!changes.disabled) continue;
      tx.invalidate(userTag(id));
      if (account?.hasSignedIn)
        await this.hooks.revoke(tx, await this.users.get(organizationId, id, tx));
    }
  }

  private async storeCredentials(tx: Transaction, plans: Plan[]): Promise<void> {
    const passwords = plans.flatMap(({ id, changes: { password } }) =>
      password ? { userId: id, hash: password } : [],
    );
    const keys = plans.flatMap(({ id, changes: { totp } }) => (totp ? { userId: id, totp } : []));
    if (passwords.length > 0) await this.passwords.storeImported(tx, passwords);
    if (keys.length > 0) await this.totp.storeImported(tx, keys);
  }
}

const having = (outcome: Plan['outcome'], plans: Plan[]): Plan[] =>
  plans.filter((plan) => plan.outcome === outcome);

function changesIn(plans: Plan[]): string {
  const records = plans.map(({ id, email, changes }) => {
    const { profile, metadata, verified, disabled, createdAt: created_at } = changes;
    return {
      ...profile,
      id,
      email,
      metadata,
      verified,
      disabled,
      created_at,
      given: onceOnlyItemsIn(changes),
    };
  });
  return JSON.stringify(records);
}
