import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/routing/index.js';
import { AppContext } from '../../../core/tenancy/index.js';
import { forbidden, Transaction } from '../../../platform/index.js';
import { ApiPermissionsService, type HeldUntil } from '../api-permissions.service.js';
import { assertMayConfer, type ConferredRole } from '../assignments/assignment-rules.js';
import { permissionNamesOf } from '../roles/role-queries.js';
import { keepingAnAdmin, MemberRights } from './member-rights.js';
import { getWorkspace } from './workspace-queries.js';
import { WorkspaceTurnsService } from './workspace-turns.service.js';
import { Workspace } from './workspace.entity.js';

/** A transaction that changes who holds what, with the rights that it is judged by. */
export interface WorkspaceWrite {
  tx: Transaction;
  /** Locked. Null: what is written belongs to none. */
  workspace: Workspace | null;
  /** The caller's rights over the whole application. */
  held: HeldUntil;
  /** Set when the caller acts as one of the workspace's own admins. */
  member?: MemberRights;
  /** Refuses roles that would hand out more than the caller has. */
  assertMayConfer(roles: ConferredRole[]): Promise<void>;
}

/**
 * Every write to a workspace's members, roles, teams or invitations runs here. They take turns, so
 * each is judged by what the one before it left.
 */
@Injectable()
export class WorkspaceWritesService {
  constructor(
    private readonly turns: WorkspaceTurnsService,
    private readonly apiPermissions: ApiPermissionsService,
  ) {}

  /** @param reference the id or slug of the workspace that is concerned, if one is */
  async run<T>(
    caller: Caller,
    appContext: AppContext,
    reference: string | null | undefined,
    work: (write: WorkspaceWrite) => Promise<T>,
  ): Promise<T> {
    const held = await this.apiPermissions.heldBy(caller, appContext);
    return this.turns.transaction(appContext.organization.id, reference, async (tx) => {
      const write = await beginWrite(tx, { caller, appContext, held }, reference);
      return caller.kind === 'user' && write.workspace
        ? keepingAnAdmin(tx, write.workspace, () => work(write))
        : work(write);
    });
  }
}

export interface Writer {
  caller: Caller;
  appContext: AppContext;
  /** From `ApiPermissionsService.heldBy`. */
  held: HeldUntil;
}

/** The same within a transaction that is open, for work that takes nothing away. */
export async function beginWrite(
  tx: Transaction,
  { caller, appContext, held }: Writer,
  reference: string | null | undefined,
): Promise<WorkspaceWrite> {
  const { applicationId, organizationId } = appContext.ids;
  const workspace = reference
    ? await getWorkspace(tx, organizationId, reference, 'for_no_key_update')
    : null;
  let member: MemberRights | undefined;
  if (caller.kind === 'user' && caller.workspaceId) {
    if (workspace?.id !== caller.workspaceId) throw forbidden();
    // The guard has asked too, but the write before this one may have been their removal.
    member = await MemberRights.read(tx, workspace, applicationId, caller.id);
    if (!member.mayManage || workspace.status !== 'active')
      throw forbidden({ message: 'This needs doorwell-members:manage in the workspace.' });
  }
  return {
    tx,
    workspace,
    held,
    member,
    async assertMayConfer(roles) {
      await assertMayConfer(tx, appContext, member?.held ?? held, roles);
      for (const { roleId: id, expiresAt = null } of member ? roles : [])
        member?.assertHolds(await permissionNamesOf(tx, { id }), expiresAt);
    },
  };
}
