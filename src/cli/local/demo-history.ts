import type { Transaction } from '../../platform/index.js';

const HISTORY_DAYS = 42;

/** One sign-in of each user on some days: more on weekdays, more of late, and a few that fail. */
const SIGN_INS = `
  INSERT INTO audit_entries
    (type, actor_id, organization_id, application_id, user_id, ip_address, metadata, created_at)
  SELECT CASE WHEN failed THEN 'user.login_failed' ELSE 'user.login' END,
    CASE WHEN NOT failed THEN id END, $1, ($2::uuid[])[1 + dice % cardinality($2::uuid[])], id,
    '203.0.113.' || 1 + abs(hashtext(email) % 250),
    CASE WHEN failed THEN '{}' ELSE jsonb_build_object('user_id', id, 'email', email) END, moment
  FROM users, generate_series(0, ${HISTORY_DAYS}) AS days_ago,
    LATERAL (SELECT abs(hashtext(email || days_ago) % 1000000) AS dice) AS roll,
    LATERAL (SELECT dice % 13 = 0 AS failed,
      now() - make_interval(days => days_ago, mins => dice % 600) AS moment) AS attempt
  WHERE organization_id = $1 AND status <> 'invited' AND moment > created_at
    AND (status = 'active' OR days_ago > 9)
    AND dice / 1000 < CASE WHEN extract(isodow FROM moment) < 6 THEN 850 - 6 * days_ago ELSE 250 END
  ORDER BY moment`;

const LAST_SIGN_INS = `
  UPDATE users SET last_login_at = (
    SELECT max(created_at) FROM audit_entries WHERE user_id = users.id::text AND type = 'user.login')
  WHERE organization_id = $1`;

/** Each active user is still signed in from their last visit. */
const SESSIONS = `
  INSERT INTO sessions (kind, user_id, organization_id, method, amr, remember_me, ip_address,
    user_agent, authenticated_at, created_at, last_used_at, expires_at)
  SELECT 'browser', id, $1, 'password', '{pwd}', true, '203.0.113.' || 1 + abs(hashtext(email) % 250),
    ($2::text[])[1 + abs(hashtext(email) % cardinality($2::text[]))],
    last_login_at, last_login_at, last_login_at, last_login_at + interval '30 days'
  FROM users WHERE organization_id = $1 AND status = 'active' AND last_login_at IS NOT NULL`;

const BROWSERS = [
  'Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0',
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36',
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Mobile/15E148 Safari/604.1',
];

/** No service writes the past, so this goes straight into the tables. Nobody holds these sessions. */
export async function inventHistory(
  tx: Transaction,
  organizationId: string,
  applicationIds: string[],
): Promise<void> {
  await tx.execute(
    `UPDATE users SET created_at = now() - make_interval(days => CASE status
       WHEN 'invited' THEN 1 WHEN 'active' THEN 3 + abs(hashtext(email) % 90) ELSE 60 END)
     WHERE organization_id = $1`,
    [organizationId],
  );
  await tx.execute(SIGN_INS, [organizationId, applicationIds]);
  await tx.execute(LAST_SIGN_INS, [organizationId]);
  await tx.execute(SESSIONS, [organizationId, BROWSERS]);
}
