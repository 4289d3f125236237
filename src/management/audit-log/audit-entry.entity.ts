import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn } from '../../platform/index.js';

/** What the statistics count. A provider's failure is nobody's wrong guess. */
export const IS_SIGN_IN = `type IN ('user.login', 'user.login_failed') AND metadata -> 'connection_id' IS NULL`;

const ABOUT_NO_USER = { where: 'user_id IS NULL' };

/** Has no foreign keys, because the record must outlive what it speaks of. */
@Entity('audit_entries')
// The columns after `position` let a filter pass over entries without reading the table.
@Index('audit_entries_of_application_idx', ['applicationId', 'position', 'createdAt', 'type'])
@Index('audit_entries_of_organization_idx', ['organizationId', 'position', 'createdAt', 'type'])
@Index(['position', 'createdAt'])
@Index(['type', 'position'])
@Index(['actorId', 'position'], { where: 'actor_id IS NOT NULL' })
@Index(['roleId', 'position'], { where: 'role_id IS NOT NULL' })
@Index(['workspaceId', 'position'], { where: 'workspace_id IS NOT NULL' })
// On `metadata ->> 'client_id'`, which TypeORM cannot describe.
@Index('audit_entries_of_client_idx', { synchronize: false })
@Index(['userId', 'position'])
@Index(['createdAt'])
// Sign-ins far outnumber all else: histories skip them, and statistics read nothing but them.
@Index('audit_entries_application_history_idx', ['applicationId', 'position'], ABOUT_NO_USER)
@Index('audit_entries_organization_history_idx', ['organizationId', 'position'], ABOUT_NO_USER)
@Index('audit_entries_counted_sign_ins_idx', ['organizationId', 'createdAt', 'type'], {
  where: IS_SIGN_IN,
})
export class AuditEntry {
  @IdColumn() id!: string;

  /** Orders entries that share a moment, as those of one transaction do. */
  @Column('bigint', { generated: 'increment', unique: true }) position!: string;

  @Column('text') type!: string;
  @Column('uuid', { nullable: true }) actorId!: string | null;
  /** Whom an API key said that it acted for. */
  @Column('uuid', { nullable: true }) actingUserId!: string | null;
  @Column('uuid', { nullable: true }) organizationId!: string | null;
  @Column('uuid', { nullable: true }) applicationId!: string | null;
  @Column('uuid', { nullable: true }) workspaceId!: string | null;

  /** An account's id, or any other subject of a role. */
  @Column('text', { nullable: true }) userId!: string | null;

  @Column('uuid', { nullable: true }) roleId!: string | null;
  @Column('jsonb') metadata!: object;
  @Column('text', { nullable: true }) ipAddress!: string | null;
  @CreatedAt() createdAt!: Date;
}
