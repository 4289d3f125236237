import { Column, Entity, Index, Unique } from 'typeorm';
import { CreatedAt, IdColumn, Reference, UpdatedAt } from '../../platform/index.js';

export const CLAIM_TYPES = ['string', 'number', 'boolean', 'json'] as const;
export type ClaimType = (typeof CLAIM_TYPES)[number];

/** A claim of an application's own, and where it appears. */
@Entity('claim_definitions')
@Unique(['applicationId', 'name'])
export class ClaimDefinition {
  @IdColumn() id!: string;
  @Reference('applications') applicationId!: string;
  @Column('text') name!: string;
  @Column('text') type!: ClaimType;
  @Column('text', { nullable: true }) description!: string | null;
  @Column('boolean', { default: false }) inIdToken!: boolean;
  @Column('boolean', { default: true }) inAccessToken!: boolean;
  @Column('boolean', { default: true }) inUserinfo!: boolean;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

@Entity('claim_values')
export class ClaimValue {
  @Reference('users', { primary: true }) userId!: string;
  @Index() @Reference('claim_definitions', { primary: true }) claimId!: string;
  @Column('jsonb') value!: unknown;
}

export const definitionsTag = (applicationId: string): string => `claims:${applicationId}`;
export const valuesTag = (userId: string): string => `claim-values:${userId}`;
