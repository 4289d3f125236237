import { Injectable } from '@nestjs/common';
import type { Actor } from '../../core/routing/index.js';
import type { User } from '../../identity/users/index.js';
import type { SignInContext } from './sign-in-context.js';

/** A provider that has just vouched for an invitee's address. */
export interface Vouching {
  connectionId: string;
  /** What it calls them. */
  name: string | null;
  rememberMe: boolean;
}

/** Further links to an invitation, which carry on the sign-in that they are made in. */
export interface InvitationLinks {
  mail(context: SignInContext, invitee: User): Promise<void>;
  /** For this browser alone. @returns nothing if no invitation is open */
  urlFor(context: SignInContext, invitee: User, vouching: Vouching): Promise<string | undefined>;
}

export interface WorkspaceInvitation {
  id: string;
  workspaceId: string;
  workspaceName: string;
  inviterName: string | null;
  expiresAt: Date;
}

/** A workspace's invitation goes to an address, so whoever has proved that one needs no link. */
export interface WorkspaceInvitations {
  /** Newest first, and none unless the address is verified. */
  openTo(user: User, applicationId?: string): Promise<WorkspaceInvitation[]>;
  /** @returns the workspace's id, or nothing if the invitation is no longer open */
  accept(actor: Actor, user: User, id: string): Promise<string | undefined>;
  /** @returns false if it is no longer open */
  decline(actor: Actor, user: User, id: string): Promise<boolean>;
}

/** How a sign-in leads a user to their invitations, which a module above keeps. */
@Injectable()
export class InviteesService {
  links?: InvitationLinks;
  /** Set as the server starts. */
  toWorkspaces!: WorkspaceInvitations;

  provide(links: InvitationLinks): void {
    this.links = links;
  }
}
