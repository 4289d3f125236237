import { AppContext } from '../../../core/tenancy/index.js';
import {
  byColumn,
  invalidField,
  type PreparedStatement,
  Transaction,
} from '../../../platform/index.js';
import { notAMember } from '../authorization.errors.js';
import { Role } from '../roles/role.entity.js';
import { accountIdOf } from '../subject-query.js';

/** A role that someone, or with no subject a team, is to hold in a scope. */
export interface Placement {
  subject?: string;
  scope?: string | null;
}

/** @throws unless the role may be held there */
export type ScopeRule = (role: Role, placement: Placement) => void;

// Locked, so that removing a member either comes first or deletes the role that is written next.
const findWorkspaces = (ifLocked: string): PreparedStatement => ({
  name: `lock-memberships${ifLocked}`,
  text: `
    SELECT w.id, w.scope, (SELECT user_id FROM workspace_members
      WHERE workspace_id = w.id AND user_id = asked.user_id FOR KEY SHARE ${ifLocked}) AS member
    FROM unnest($2::text[], $3::uuid[]) asked (scope, user_id)
      JOIN workspaces w ON w.organization_id = $1 AND w.scope = asked.scope`,
});

/** Only members get roles at a workspace's scope, and its own roles are held nowhere else. */
export async function scopeRule(
  tx: Transaction,
  { organization }: AppContext,
  placements: Placement[],
  ifLocked: 'NOWAIT' | '' = '',
): Promise<ScopeRule> {
  const asked = placements.flatMap(({ scope, subject = '' }) =>
    scope ? [[scope, accountIdOf(subject)]] : [],
  );
  const rows =
    asked.length > 0
      ? await tx.rows<{ id: string; scope: string; member: string | null }>(
          findWorkspaces(ifLocked),
          [organization.id, ...byColumn(asked)],
        )
      : [];
  const workspaceAt = new Map(rows.map(({ scope, id }) => [scope, id]));
  const members = new Set(rows.flatMap(({ id, member }) => (member ? id + member : [])));

  return (role, { subject, scope }) => {
    const workspaceId = scope ? workspaceAt.get(scope) : undefined;
    if (role.workspaceId && role.workspaceId !== workspaceId)
      throw invalidField('scope', "must be the scope of the role's workspace");
    if (workspaceId && subject !== undefined && !members.has(workspaceId + subject))
      throw notAMember();
  };
}

/** The same for one role. */
export async function assertMayHoldAt(
  tx: Transaction,
  appContext: AppContext,
  role: Role,
  placement: Placement,
): Promise<void> {
  (await scopeRule(tx, appContext, [placement]))(role, placement);
}
