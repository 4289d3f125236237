import { Injectable } from '@nestjs/common';
import { workspaceClosed } from '../authorization.errors.js';
import { heldRolesIn, membershipIn, roleNamesOf } from '../decision.js';
import { SubjectsService } from '../subjects.service.js';

export interface WorkspaceClaim {
  id: string;
  slug: string;
  scope: string;
  /** Held at its scope, also through a team or a group. */
  roles: string[];
}

/** The workspace of a session or a grant. It is judged anew for each token. */
@Injectable()
export class WorkspaceClaimsService {
  constructor(private readonly subjects: SubjectsService) {}

  /**
   * @param reference its id or its slug
   * @returns its id
   * @throws unless the user may act in it
   */
  async choose(applicationId: string, userId: string, reference: string): Promise<string> {
    const membership = membershipIn(
      (await this.subjects.get(applicationId, userId)).subject,
      reference,
    );
    if (!membership) throw workspaceClosed();
    if (!membership.active) throw workspaceClosed({ message: 'This workspace is suspended.' });
    return membership.id;
  }

  /** The ids of those that `choose` would accept. */
  async choices(applicationId: string, userId: string): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, userId);
    return subject.workspaces.filter(({ active }) => active).map(({ id }) => id);
  }

  /** @returns no claim once the user has left it, or while it is suspended */
  async of(
    applicationId: string,
    userId: string,
    workspaceId: string | null,
  ): Promise<{ workspace?: WorkspaceClaim }> {
    if (!workspaceId) return {};
    const { subject } = await this.subjects.get(applicationId, userId);
    const membership = membershipIn(subject, workspaceId);
    if (!membership?.active) return {};
    const { id, slug, scope } = membership;
    const heldRoles = heldRolesIn(subject, scope, Date.now()).filter((held) => held.scope !== null);
    return { workspace: { id, slug, scope, roles: roleNamesOf(heldRoles) } };
  }
}
