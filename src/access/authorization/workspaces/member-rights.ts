import { forbidden, Sql, Transaction, uuidIn } from '../../../platform/index.js';
import {
  heldAllUntil,
  type HeldUntil,
  heldUntil,
  MEMBER_PERMISSION_NAMES,
} from '../api-permissions.service.js';
import { UNEXPIRED } from '../assignments/assignment.entity.js';
import { lastAdmin } from '../authorization.errors.js';
import { HOLDINGS } from '../holdings.js';
import { namesCovering } from '../permission-names.js';
import { applicationsOf, isMember } from './workspace-queries.js';
import { Workspace } from './workspace.entity.js';

const MANAGE = 'doorwell-members:manage';

interface HeldPermission {
  applicationId: string;
  name: string;
  until: number;
}

// With $4, global roles count too.
const HELD_AT_SCOPE = `
  SELECT holdings.application_id AS "applicationId", p.name,
    max(coalesce(extract(epoch FROM expires_at)::float * 1000, 'Infinity')) AS until
  FROM ${HOLDINGS} JOIN role_permissions USING (role_id) JOIN permissions p ON p.id = permission_id
  WHERE subject = ANY ($1) AND (scope = $2 OR ($4 AND scope IS NULL)) AND ${UNEXPIRED}
    AND holdings.application_id IN (${applicationsOf('$3')})
  GROUP BY 1, 2`;

const ADMINISTERED = `
  SELECT id FROM applications a WHERE organization_id = $1 AND EXISTS (
    SELECT FROM ${HOLDINGS} WHERE application_id = a.id AND scope = $2 AND ${UNEXPIRED}
      AND role_id IN (SELECT role_id FROM role_permissions JOIN permissions p ON p.id = permission_id
        WHERE p.application_id = a.id AND p.name = ANY ($4))
      AND EXISTS (SELECT FROM workspace_members JOIN users ON id = user_id
        WHERE workspace_id = $3 AND user_id = ${uuidIn('subject')} AND status = 'active'))`;

/** How far one of a workspace's own admins may go. Read it under the workspace's lock. */
export class MemberRights {
  private constructor(
    private readonly sql: Sql,
    private readonly workspace: Workspace,
    private readonly applicationId: string,
    private readonly permissions: HeldPermission[],
  ) {}

  static async read(
    sql: Sql,
    workspace: Workspace,
    applicationId: string,
    userId: string,
  ): Promise<MemberRights> {
    const values = [[userId], workspace.scope, workspace.organizationId, true];
    const permissions = (await isMember(sql, workspace.id, userId))
      ? await sql.rows<HeldPermission>(HELD_AT_SCOPE, values)
      : [];
    return new MemberRights(sql, workspace, applicationId, permissions);
  }

  get mayManage(): boolean {
    return this.until(MANAGE) > 0;
  }

  /** Their permissions over Doorwell, which they cannot hand out for longer than they last. */
  get held(): HeldUntil {
    return heldUntil(MEMBER_PERMISSION_NAMES, (name) => this.until(name));
  }

  /** Unlike a back end, a member cannot hand out the application's own permissions freely either. */
  assertHolds(permissions: readonly string[]): void {
    const names = [...new Set(permissions)];
    heldAllUntil(
      heldUntil(names, (name) => this.until(name)),
      names,
    );
  }

  /** In any application, since a removal takes someone out of them all. */
  async assertOutranks(subjects: string[]): Promise<void> {
    const { scope, organizationId } = this.workspace;
    const theirs = await this.sql.rows<HeldPermission>(HELD_AT_SCOPE, [
      subjects,
      scope,
      organizationId,
      false,
    ]);
    if (theirs.some(({ name, applicationId }) => !this.until(name, applicationId)))
      throw forbidden({ message: 'You cannot change a member who holds more than you do.' });
  }

  /** When the permission runs out there: never is Infinity, and not held 0. */
  until(permission: string, applicationId: string = this.applicationId): number {
    const covering = namesCovering(permission);
    const sources = this.permissions.filter(
      (held) => held.applicationId === applicationId && covering.includes(held.name),
    );
    return Math.max(0, ...sources.map(({ until }) => until));
  }
}

/** Refuses work that takes a workspace's last admin from any application. The caller holds its lock. */
export async function keepingAnAdmin<T>(
  tx: Transaction,
  workspace: Workspace,
  work: () => Promise<T>,
): Promise<T> {
  const values = [workspace.organizationId, workspace.scope, workspace.id, namesCovering(MANAGE)];
  const administered = async (): Promise<string[]> =>
    (await tx.rows<{ id: string }>(ADMINISTERED, values)).map(({ id }) => id);
  const before = await administered();
  const result = await work();
  const after = before.length > 0 ? await administered() : [];
  if (before.some((id) => !after.includes(id))) throw lastAdmin();
  return result;
}
