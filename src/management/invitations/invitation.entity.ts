import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../platform/index.js';

export interface OfferedRole {
  applicationId: string;
  roleId: string;
  scope: string | null;
}

export interface OfferedClaim {
  applicationId: string;
  claimDefinitionId: string;
  value: unknown;
}

/** What accepting grants. It has no foreign keys: what is deleted meanwhile is left out. */
export interface InvitationOffer {
  roles: OfferedRole[];
  claims: OfferedClaim[];
}

/** The row is the link's only state: accepting, withdrawing and replacing all delete it. */
@Entity('invitations')
@Index(['applicationId', 'createdAt'])
@Index(['organizationId', 'createdAt'])
@Index(['workspaceId', 'email'], { where: 'workspace_id IS NOT NULL' })
@Index(['organizationId', 'email'], { where: 'workspace_id IS NOT NULL' })
export class Invitation {
  @IdColumn() id!: string;
  @Column('text', { unique: true }) tokenHash!: string;
  @Reference('organizations') organizationId!: string;

  /** Null for one that was made on the operator API. */
  @Reference('applications', { nullable: true }) applicationId!: string | null;

  /** Accepting makes the invitee a member. */
  @Reference('workspaces', { nullable: true }) workspaceId!: string | null;
  /** Null for a workspace's, which goes to an address: no customer can reserve one, or learn who has an account. */
  @Index() @Reference('users', { nullable: true }) userId!: string | null;

  /** Where the link went. It stops working if the account moves to another address. */
  @Column('text') email!: string;

  /** A user's, an operator's or an API key's id. */
  @Index() @Column('uuid') inviterId!: string;

  @Column('text', { nullable: true }) inviterName!: string | null;
  /**
   * By what right a workspace's was sent, which its sender must keep: as one of its own admins, or over
   * all workspaces. Null for any other, and for one that was sent before its scope was adopted.
   */
  @Column('text', { nullable: true }) sentAs!: 'member' | 'staff' | null;
  @Column('text', { nullable: true }) locale!: string | null;
  @Column('jsonb') offer!: InvitationOffer;
  @Column('text', { nullable: true }) redirectUrl!: string | null;
  @Index() @TimeColumn() expiresAt!: Date;
  @CreatedAt() createdAt!: Date;
}
