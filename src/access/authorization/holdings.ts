/** An SQL table of who has which role, directly or through a team. Expired rows are in it too. */
export const HOLDINGS = `(
  SELECT application_id, subject, role_id, NULL::uuid AS team_id, scope, expires_at
  FROM role_assignments
  UNION ALL
  SELECT m.application_id, m.subject, t.role_id, t.team_id, t.scope, t.expires_at
  FROM team_roles t JOIN team_members m ON m.team_id = t.team_id
) holdings`;

/** An SQL query for the `id`s, as text, of the accounts that are denied whatever they hold. */
export const INACTIVE_ACCOUNTS = `
  SELECT id::text FROM users WHERE status <> 'active' OR deleted_at IS NOT NULL
  UNION ALL
  SELECT u.id::text FROM organizations o JOIN users u ON u.organization_id = o.id
  WHERE o.status <> 'active'`;
