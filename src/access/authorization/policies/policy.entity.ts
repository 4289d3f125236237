import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, UpdatedAt } from '../../../platform/index.js';
import type { OnMissingAttribute, PolicyNotation } from './language/index.js';

@Entity('policies')
export class Policy {
  @IdColumn() id!: string;
  @Index() @Reference('applications') applicationId!: string;

  /** Were the policy deleted with its permission, those who hold a wildcard would gain access. */
  @Index() @Reference('permissions', { onDelete: 'RESTRICT' }) permissionId!: string;

  @Column('text') name!: string;
  @Column('text', { nullable: true }) description!: string | null;
  @Column('text') expression!: string;
  @Column('text', { default: 'json' }) expressionType!: PolicyNotation;
  @Column('text', { default: 'deny' }) onMissingAttr!: OnMissingAttribute;
  @Column('boolean', { default: true }) isActive!: boolean;
  @Column('integer', { default: 0 }) priority!: number;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

/** Replaced with every write to a policy, so that two reads can tell if they saw the same ones. */
@Entity('policy_revisions')
export class PolicyRevision {
  @Reference('applications', { primary: true }) applicationId!: string;
  @Column('uuid') revision!: string;
}

export const policiesTag = (applicationId: string): string => `policies:${applicationId}`;
