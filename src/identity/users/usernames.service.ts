import { Injectable } from '@nestjs/common';
import { defineError, type Sql, type Transaction } from '../../platform/index.js';
import { HeldUsername } from './held-username.entity.js';
import type { User } from './user.entity.js';
import { usernameKey } from './username.js';

export const usernameTaken = defineError(409, 'USERNAME_TAKEN', 'Another user has this username.');

const CLAIM = `
  INSERT INTO usernames (organization_id, user_id, key)
  SELECT $1, * FROM unnest($2::uuid[], $3::text[]) ON CONFLICT DO NOTHING RETURNING user_id`;

// A subquery stays an index look-up while an import outgrows the table's statistics.
const TAKEN = `
  SELECT name FROM unnest($2::text[], $3::text[]) AS wanted (name, key)
  WHERE (SELECT true FROM usernames WHERE organization_id = $1 AND key = wanted.key)`;

/** Who holds which username. Whatever writes `users.username` tells it, in the same transaction. */
@Injectable()
export class UsernamesService {
  /** Makes the user's present username theirs, and frees the one that they had. */
  async hold(tx: Transaction, { id, organizationId, username }: User): Promise<void> {
    await tx.manager.delete(HeldUsername, { userId: id });
    if (!username) return;
    const refused = await this.claim(tx, organizationId, [{ id, username }]);
    if (refused.length > 0) throw usernameTaken();
  }

  /** For users who hold none. @returns the ids of those whose username is someone else's */
  async claim(
    tx: Transaction,
    organizationId: string,
    users: { id: string; username: string }[],
  ): Promise<string[]> {
    const ids = users.map(({ id }) => id);
    const keys = users.map(({ username }) => usernameKey(username));
    const rows = await tx.rows<{ user_id: string }>(CLAIM, [organizationId, ids, keys]);
    const holders = new Set(rows.map(({ user_id }) => user_id));
    return ids.filter((id) => !holders.has(id));
  }

  async takenAmong(sql: Sql, organizationId: string, names: string[]): Promise<Set<string>> {
    if (names.length === 0) return new Set();
    const values = [organizationId, names, names.map(usernameKey)];
    return new Set((await sql.rows<{ name: string }>(TAKEN, values)).map(({ name }) => name));
  }
}
