import { Id, Integer, Json, PageQuery, Text, Time } from '../../platform/index.js';
import type { AuditEntry } from './audit-entry.entity.js';

export class AuditLogQuery extends PageQuery {
  @Integer({ optional: true, min: 1, description: 'The same as `per_page`.' }) limit?: number;
  @Text({ optional: true, max: 255, example: 'role.assigned' }) action?: string;
  @Id({ optional: true, description: 'Who acted: a user, a key or an operator.' }) user_id?: string;
  @Text({ optional: true, max: 255 }) target_user_id?: string;
  @Id({ optional: true }) target_role_id?: string;
  @Id({ optional: true }) workspace_id?: string;
  @Time({ optional: true }) from?: Date;
  @Time({ optional: true, endOfDay: true, description: 'Inclusive.' }) to?: Date;
}

export class AuditLogView {
  @Id() id!: string;
  @Text() action!: string;
  @Id({ nullable: true }) actor_id!: string | null;
  @Id({ nullable: true, description: "From a key's `X-Acting-User`." }) acting_user_id!:
    string | null;
  @Id({ nullable: true }) workspace_id!: string | null;
  @Text({ nullable: true }) target_user_id!: string | null;
  @Id({ nullable: true }) target_role_id!: string | null;
  @Json() metadata!: object;
  @Text({ nullable: true }) ip_address!: string | null;
  @Time() created_at!: Date;
}

export function auditLogView(entry: AuditEntry): AuditLogView {
  return {
    id: entry.id,
    action: entry.type,
    actor_id: entry.actorId,
    acting_user_id: entry.actingUserId,
    workspace_id: entry.workspaceId,
    target_user_id: entry.userId,
    target_role_id: entry.roleId,
    metadata: entry.metadata,
    ip_address: entry.ipAddress,
    created_at: entry.createdAt,
  };
}
