import { Injectable } from '@nestjs/common';
import {
  MembersService,
  WorkspaceClaimsService,
  workspaceClosed,
} from '../../../access/authorization/index.js';
import {
  InviteesService,
  type WorkspaceInvitation,
} from '../../../authentication/sign-in/index.js';
import { AppContext } from '../../../core/tenancy/index.js';
import { RelyingParty, standardScopesOf } from '../../../identity/clients/index.js';
import { User } from '../../../identity/users/index.js';
import { ApiError } from '../../../platform/index.js';
import { accessDenied } from '../protocol/errors.js';

/** As `workspace_id`, it goes on without one. No slug is this short. */
export const NO_WORKSPACE = '-';

export interface WorkspaceChoices {
  workspaces: { id: string; name: string; slug: string }[];
  invitations: WorkspaceInvitation[];
}

/** Which workspace a grant is for. */
@Injectable()
export class WorkspaceChoiceService {
  constructor(
    private readonly claims: WorkspaceClaimsService,
    private readonly members: MembersService,
    private readonly invitees: InviteesService,
  ) {}

  /**
   * @param wanted the id or slug that the client named
   * @returns its id; null for none; or nothing if the user has several, and none was named
   */
  async settle(
    { appContext }: RelyingParty,
    user: User,
    scopes: readonly string[],
    wanted?: string,
  ): Promise<string | null | undefined> {
    if (!asksForWorkspace(appContext, scopes) || wanted === NO_WORKSPACE) return null;
    const { applicationId } = appContext.ids;
    if (wanted) return this.claims.choose(applicationId, user.id, wanted).catch(asDenial);
    const ids = await this.claims.choices(applicationId, user.id);
    return ids.length > 1 ? undefined : (ids[0] ?? null);
  }

  /** The same for what the user chose on a page. If it has closed to them since, they must choose again. */
  async settleChoice(
    party: RelyingParty,
    user: User,
    scopes: readonly string[],
    chosen?: string,
  ): Promise<string | null | undefined> {
    try {
      return await this.settle(party, user, scopes, chosen);
    } catch (error) {
      if (error instanceof ApiError && error.code === accessDenied.code) return undefined;
      throw error;
    }
  }

  async options(
    { appContext }: RelyingParty,
    user: User,
    scopes: readonly string[],
  ): Promise<WorkspaceChoices> {
    if (!asksForWorkspace(appContext, scopes) || user.organizationId !== appContext.organization.id)
      return { workspaces: [], invitations: [] };
    const workspaces = await this.members.workspacesOf(user);
    return {
      workspaces: workspaces.filter(({ status }) => status === 'active'),
      invitations: await this.invitees.toWorkspaces.openTo(user, appContext.application.id),
    };
  }
}

function asksForWorkspace(appContext: AppContext, scopes: readonly string[]): boolean {
  return scopes.includes('workspace') && standardScopesOf(appContext).includes('workspace');
}

function asDenial(error: unknown): never {
  const isClosed = error instanceof ApiError && error.code === workspaceClosed.code;
  throw isClosed
    ? accessDenied({ message: 'The user is not a member of that workspace, or it is suspended.' })
    : error;
}
