import { subjectTag } from '../../src/access/authorization/assignments/assignment.entity.js';
import { teamTag } from '../../src/access/authorization/teams/team.entity.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';

export const INVALID = [400, 'VALIDATION_INVALID_FORMAT'];
export const FORBIDDEN = [403, 'AUTHZ_INSUFFICIENT_PERMISSIONS'];
export const NOT_FOUND = [404, 'RESOURCE_NOT_FOUND'];
export const LIMIT = [409, 'AUTHZ_LIMIT_REACHED'];

export const tomorrow = () => new Date(Date.now() + 86_400_000).toISOString();

export const assign = (client, user, role, terms = {}) =>
  client.post(`users/${encodeURIComponent(user)}/roles`, { role_id: role.id, ...terms });

/** @param roles each a role, or `[role, terms]` */
export async function newTeam(client, { members = [], roles = [], ...fields } = {}) {
  const team = await ok(client.post('teams', { name: unique('team'), ...fields }));
  for (const [role, terms] of roles.map((entry) => [entry].flat())) {
    await ok(client.post(`teams/${team.id}/roles`, { role_id: role.id, ...terms }));
  }
  for (const user_id of members) await ok(client.post(`teams/${team.id}/members`, { user_id }));
  return team;
}

export function newPolicy(app, permission, expression, fields = {}) {
  const policy = { name: unique('policy'), permission, expression, expression_type: 'expression' };
  return ok(app.backend.post('policies', { ...policy, ...fields }));
}

const A_MINUTE_AGO = `expires_at = now() - interval '1 minute'`;

export function expireAssignment(doorwell, { id, application_id, user_id }) {
  const text = `UPDATE role_assignments SET ${A_MINUTE_AGO} WHERE id = $1`;
  return doorwell.sql(text, [id], [subjectTag(application_id, user_id)]);
}

export function expireTeamRole(doorwell, team, { id }) {
  const text = `UPDATE team_roles SET ${A_MINUTE_AGO} WHERE id = $1`;
  return doorwell.sql(text, [id], [teamTag(team.id)]);
}

/** The application's audit entries of one noun, such as `team`, oldest first. */
export function auditOf(doorwell, app, noun) {
  return doorwell.sql(
    `SELECT type, actor_id, user_id, role_id, metadata FROM audit_entries
     WHERE application_id = $1 AND type LIKE $2 ORDER BY created_at`,
    [app.id, `${noun}.%`],
  );
}

/** The first operator's client at the built-in application, and that application's roles by name. */
export async function builtIn(doorwell) {
  const { ids } = await doorwell.get(TenancyService).builtIn();
  const client = (await doorwell.admin()).at(`/api/v1/applications/${ids.applicationId}`);
  const roles = await ok(client.get('roles?per_page=100'));
  return { client, roles: Object.fromEntries(roles.map((role) => [role.name, role])) };
}

export async function userWith(app, permissions) {
  const user = await app.newUser();
  await app.grant(user.id, permissions);
  return user.client;
}

/** An operator who has these permissions over the application's organization. */
export async function operatorWith(doorwell, app, permissions) {
  const name = unique('custom');
  await ok(
    (await builtIn(doorwell)).client.post('roles', { name, display_name: name, permissions }),
  );
  return (await doorwell.newOperator([name, `org:${app.organizationId}`])).at(app.path);
}
