import { OmitType } from '@nestjs/swagger';
import type { SelectQueryBuilder } from 'typeorm';
import { OperatorUserView } from '../../../authentication/credentials/index.js';
import { User } from '../../../identity/users/index.js';
import type { ReportsService } from '../../../platform/index.js';
import { columnsOf } from './export-file.js';

/** A lock after wrong passwords passes in minutes, and takes a keyed hash per user to look up. */
const PASSING = 'password_locked_until';

export class ExportedUserView extends OmitType(OperatorUserView, [PASSING]) {}

export const USER_COLUMNS = columnsOf(OperatorUserView).filter((column) => column !== PASSING);

const BATCH_SIZE = 200;

// `totp` sorts after `email`, and is the primary factor of a user who has both.
const rowsOf = (users: string): string => `
  SELECT id, organization_id, email, email_verified_at IS NOT NULL AS email_verified, status,
    coalesce(name, nullif(concat_ws(' ', given_name, family_name), '')) AS name,
    given_name, family_name, nickname, phone_number, locale, picture,
    EXISTS (SELECT FROM passwords WHERE user_id = u.id) AS has_password,
    method IS NOT NULL AS two_factor_enabled, method AS two_factor_method,
    (SELECT count(*)::int FROM passkeys WHERE user_id = u.id) AS passkey_count,
    locked_at, locked_reason, external_id, last_login_at, created_at, updated_at, username
  FROM (${users}) AS u,
    LATERAL (SELECT max(type) AS method FROM factors
             WHERE user_id = u.id AND verified_at IS NOT NULL) AS factor
  ORDER BY id`;

/** Plain rows, in small batches: building entities for this many users swells the heap. */
export async function* userRows(
  reports: ReportsService,
  tenant: string,
  matching: SelectQueryBuilder<User>,
): AsyncGenerator<object[]> {
  for (let after = '00000000-0000-0000-0000-000000000000'; ;) {
    const [users, values] = matching
      .clone()
      .select('u.*')
      .andWhere('u.id > :after', { after })
      .orderBy('u.id')
      .limit(BATCH_SIZE)
      .getQueryAndParameters();
    const rows = await reports.run(
      tenant,
      (sql) => sql.rows<{ id: string }>(rowsOf(users), values),
      { mustFinish: true },
    );
    const last = rows.at(-1);
    if (!last) return;
    after = last.id;
    // Emptied, because the result outlives its query until a full collection, and its rows would too.
    yield rows.splice(0);
  }
}
