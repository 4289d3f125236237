import type { Sql } from '../../../platform/index.js';
import type * as dto from './records.dto.js';

/** The most rows in each of the lists that grow with use: sessions, grants and audit entries. */
export const MAX_ROWS = 10_000;

interface Records {
  roles: dto.RoleRecord;
  teams: dto.TeamRecord;
  attributes: dto.AttributesRecord;
  invitations: dto.InvitationRecord;
  sessions: dto.SessionRecord;
  grants: dto.GrantRecord;
  consents: dto.ConsentRecord;
  factors: dto.FactorRecord;
  passkeys: dto.PasskeyRecord;
}

const APPLICATION = 'a.id AS application_id, a.name AS application_name';
const CLIENT = 'c.public_id AS client_id, c.name AS client_name';

/** Each names its columns, so that no hash or secret can come along. `$1` is the user's id. */
const QUERIES: Record<keyof Records, string> = {
  roles: `
    SELECT ${APPLICATION}, r.id AS role_id, r.name AS role_name, r.display_name AS role_display_name,
      held.scope, held.expires_at, held.created_at AS granted_at
    FROM role_assignments held JOIN roles r ON r.id = held.role_id
      JOIN applications a ON a.id = r.application_id
    WHERE held.subject = $1 AND (held.expires_at IS NULL OR held.expires_at > now())
    ORDER BY held.created_at DESC`,
  teams: `
    SELECT ${APPLICATION}, t.id, t.name, m.created_at AS joined_at, ARRAY(
      SELECT DISTINCT r.name FROM team_roles held JOIN roles r ON r.id = held.role_id
      WHERE held.team_id = t.id AND (held.expires_at IS NULL OR held.expires_at > now())) AS role_names
    FROM team_members m JOIN teams t ON t.id = m.team_id JOIN applications a ON a.id = t.application_id
    WHERE m.subject = $1 ORDER BY m.created_at DESC`,
  attributes: `
    SELECT ${APPLICATION}, attributes
    FROM subject_attributes JOIN applications a ON a.id = application_id
    WHERE subject = $1 ORDER BY a.name`,
  invitations: `
    SELECT id, application_id, email, inviter_name, expires_at, created_at
    FROM invitations WHERE user_id = $1 ORDER BY created_at DESC`,
  sessions: `
    SELECT id, application_id, method, ip_address, user_agent, created_at, last_used_at, expires_at,
      revoked_at
    FROM sessions WHERE user_id = $1 AND kind <> 'grant' ORDER BY created_at DESC LIMIT ${MAX_ROWS}`,
  grants: `
    SELECT s.id, ${CLIENT}, s.scopes, s.resources, s.is_offline, s.created_at, s.expires_at, s.revoked_at
    FROM sessions s JOIN clients c ON c.id = s.client_id
    WHERE s.user_id = $1 ORDER BY s.created_at DESC LIMIT ${MAX_ROWS}`,
  consents: `
    SELECT ${CLIENT}, given.scopes, given.resources, given.created_at
    FROM consents given JOIN clients c ON c.id = given.client_id
    WHERE given.user_id = $1 ORDER BY given.created_at DESC`,
  factors: `
    SELECT id, type, label, verified_at, last_used_at
    FROM factors WHERE user_id = $1 AND verified_at IS NOT NULL ORDER BY type DESC`,
  passkeys: `
    SELECT id, name, rp_id, last_used_at, created_at
    FROM passkeys WHERE user_id = $1 ORDER BY created_at DESC`,
};

export type RecordReader = <Name extends keyof Records>(name: Name) => Promise<Records[Name][]>;

export function recordsOf(sql: Sql, userId: string): RecordReader {
  return (name) => sql.rows(QUERIES[name], [userId]);
}
