import { Injectable } from '@nestjs/common';
import type { Actor, Caller } from '../../../core/routing/index.js';
import { AppContext } from '../../../core/tenancy/index.js';
import { User, UsersService } from '../../../identity/users/index.js';
import { Database, ReportsService, type Slice, Sql } from '../../../platform/index.js';
import { notAMember } from '../authorization.errors.js';
import { keepingAnAdmin } from './member-rights.js';
import { MemberRolesService } from './member-roles.service.js';
import { type MembershipOrigin, MembershipsService } from './memberships.service.js';
import { pageOfPeople, withNames } from './people.js';
import { getWorkspace, isMember } from './workspace-queries.js';
import { WorkspaceTurnsService } from './workspace-turns.service.js';
import { type WorkspaceWrite, WorkspaceWritesService } from './workspace-writes.service.js';
import {
  AddedMemberView,
  SearchQuery,
  SetMemberInput,
  UNNAMED,
  UserWorkspaceView,
  WorkspaceMemberView,
  workspaceView,
} from './workspace.dto.js';
import { Workspace, WorkspaceMember } from './workspace.entity.js';

const MEMBERS = 'SELECT user_id, source, created_at FROM workspace_members WHERE workspace_id = $1';

type MemberRow = Omit<WorkspaceMemberView, 'roles'>;

/** A workspace's members, as the API shows and changes them. */
@Injectable()
export class MembersService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly users: UsersService,
    private readonly writes: WorkspaceWritesService,
    private readonly turns: WorkspaceTurnsService,
    private readonly memberships: MembershipsService,
    private readonly roles: MemberRolesService,
  ) {}

  list(
    { ids }: AppContext,
    reference: string,
    query: SearchQuery,
  ): Promise<Slice<WorkspaceMemberView>> {
    return this.reports.run(ids.organizationId, async (sql) => {
      const workspace = await getWorkspace(sql, ids.organizationId, reference);
      const page = await pageOfPeople<MemberRow>(sql, MEMBERS, workspace.id, query);
      return {
        ...page,
        items: await this.withRoles(sql, ids.applicationId, workspace, page.items),
      };
    });
  }

  belongsToAny({ id: userId }: User): Promise<boolean> {
    return this.database.manager.existsBy(WorkspaceMember, { userId });
  }

  /** By name. */
  workspacesOf({ id }: User): Promise<Workspace[]> {
    return this.database.manager
      .createQueryBuilder(Workspace, 'w')
      .innerJoin(WorkspaceMember, 'm', 'm.workspaceId = w.id AND m.userId = :id', { id })
      .orderBy('w.name')
      .addOrderBy('w.id')
      .getMany();
  }

  async workspacesWithRoles({ ids }: AppContext, userId: string): Promise<UserWorkspaceView[]> {
    const user = await this.users.get(ids.organizationId, userId);
    const workspaces = await this.workspacesOf(user);
    const namesOf = await this.roles.namesOf(
      this.database,
      ids.applicationId,
      [user.id],
      workspaces.map(({ scope }) => scope),
    );
    return workspaces.map((workspace) => ({
      ...workspaceView(workspace),
      roles: namesOf(user.id, workspace.scope),
    }));
  }

  set(
    caller: Caller,
    appContext: AppContext,
    reference: string,
    userId: string,
    { roles }: SetMemberInput,
  ): Promise<AddedMemberView> {
    return this.writes.run(caller, appContext, reference, async (write) => {
      const view = await this.write(write, caller, appContext, userId, roles);
      const mayRead = write.member || write.held.has('doorwell-workspaces:read');
      return mayRead ? view : { ...view, ...UNNAMED };
    });
  }

  /** @param roles absent leaves them as they are */
  async write(
    write: WorkspaceWrite,
    actor: Actor,
    appContext: AppContext,
    userId: string,
    roles?: string[],
  ): Promise<WorkspaceMemberView> {
    const { tx, member } = write;
    const workspace = write.workspace as Workspace;
    const { applicationId } = appContext.ids;
    // Nobody is put into a customer's workspace without their own consent, or the application's.
    if (member && !(await isMember(tx, workspace.id, userId)))
      throw notAMember({ message: 'The user is not a member of the workspace. Invite them.' });
    await member?.assertOutranks([userId]);
    await this.memberships.add(tx, { actor, applicationId }, workspace, userId, 'manual');
    if (roles) await this.roles.replace(write, actor, appContext, workspace, userId, roles);
    const rows = await tx.rows<MemberRow>(withNames(`${MEMBERS} AND user_id = $2`), [
      workspace.id,
      userId,
    ]);
    return (await this.withRoles(tx, applicationId, workspace, rows))[0] as WorkspaceMemberView;
  }

  remove(caller: Caller, appContext: AppContext, reference: string, userId: string): Promise<void> {
    const { applicationId, organizationId } = appContext.ids;
    const origin = { actor: caller, applicationId };
    if (caller.kind === 'user' && caller.id === userId)
      return this.leave(origin, organizationId, reference, userId);
    return this.writes.run(caller, appContext, reference, async ({ tx, workspace, member }) => {
      await member?.assertOutranks([userId]);
      await this.memberships.remove(tx, origin, workspace as Workspace, userId);
    });
  }

  /** It takes no permission, and works in a suspended workspace too. */
  leave(
    origin: MembershipOrigin,
    organizationId: string,
    reference: string,
    userId: string,
  ): Promise<void> {
    return this.turns.transaction(organizationId, reference, async (tx) => {
      const workspace = await getWorkspace(tx, organizationId, reference, 'for_no_key_update');
      await keepingAnAdmin(tx, workspace, () =>
        this.memberships.remove(tx, origin, workspace, userId),
      );
    });
  }

  private async withRoles(
    sql: Sql,
    applicationId: string,
    { scope }: Workspace,
    rows: MemberRow[],
  ): Promise<WorkspaceMemberView[]> {
    const namesOf = await this.roles.namesOf(
      sql,
      applicationId,
      rows.map(({ user_id }) => user_id),
      [scope],
    );
    return rows.map((row) => ({ ...row, roles: namesOf(row.user_id, scope) }));
  }
}
