import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn } from '../platform/index.js';

/** Has no foreign keys, because the record must outlive what it speaks of. */
@Entity('audit_entries')
@Index(['applicationId', 'position'])
@Index(['organizationId', 'position'])
@Index(['userId', 'position'])
@Index(['createdAt'])
export class AuditEntry {
  @IdColumn() id!: string;

  /** Orders entries that share a moment, as those of one transaction do. */
  @Column('bigint', { generated: 'increment', unique: true }) position!: string;

  @Column('text') type!: string;
  @Column('uuid', { nullable: true }) actorId!: string | null;
  @Column('uuid', { nullable: true }) organizationId!: string | null;
  @Column('uuid', { nullable: true }) applicationId!: string | null;

  /** An account's id, or any other subject of a role. */
  @Column('text', { nullable: true }) userId!: string | null;

  @Column('uuid', { nullable: true }) roleId!: string | null;
  @Column('jsonb') metadata!: object;
  @Column('text', { nullable: true }) ipAddress!: string | null;
  @CreatedAt() createdAt!: Date;
}
