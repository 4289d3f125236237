import { EVENT_CATEGORIES, type EventCategory } from '../../core/events/index.js';
import { Choice, CursorQuery, Id, Json, Text, Time } from '../../platform/index.js';
import type { AuditEntry } from './audit-entry.entity.js';
import { categoryOf, describeEntry } from './event-wording.js';

export class HistoryQuery extends CursorQuery {
  @Text({ optional: true, max: 255, description: 'How the type starts.', example: 'user.' })
  event_type?: string;
}

export class AuditQuery extends CursorQuery {
  @Text({
    optional: true,
    max: 255,
    description: 'Words, an email address, a name or an IP address.',
  })
  search?: string;

  @Text({
    optional: true,
    max: 255,
    description: 'A whole type, or its start up to a dot, such as `user.`.',
  })
  event_type?: string;
  @Id({ optional: true }) organization_id?: string;
  @Id({ optional: true }) application_id?: string;
  @Id({ optional: true }) workspace_id?: string;
  @Text({ optional: true, max: 255, description: 'Whom it concerns.' }) user_id?: string;
  @Id({ optional: true, description: 'Who acted.' }) actor_id?: string;
  @Text({ optional: true, max: 255, description: "A client's `client_id`." }) client_id?: string;
  @Time({ optional: true }) since?: Date;
  @Time({ optional: true, endOfDay: true, description: 'Inclusive.' }) until?: Date;
}

export class AuditEntryView {
  @Id() id!: string;
  @Text({ example: 'user.suspended' }) event_type!: string;
  @Choice(EVENT_CATEGORIES) event_category!: EventCategory;
  @Id({ nullable: true }) actor_id!: string | null;
  @Id({ nullable: true, description: "From a key's `X-Acting-User`." }) acting_user_id!:
    string | null;
  @Id({ nullable: true }) workspace_id!: string | null;
  @Id({ nullable: true }) organization_id!: string | null;
  @Id({ nullable: true }) application_id!: string | null;
  @Text({ nullable: true }) user_id!: string | null;
  @Text({ example: 'User suspended: ada@example.com' }) description!: string;
  @Json() metadata!: object;
  @Text({ nullable: true }) ip_address!: string | null;
  @Time() created_at!: Date;
}

export function auditEntryView(entry: AuditEntry): AuditEntryView {
  return {
    id: entry.id,
    event_type: entry.type,
    event_category: categoryOf(entry.type),
    actor_id: entry.actorId,
    acting_user_id: entry.actingUserId,
    workspace_id: entry.workspaceId,
    organization_id: entry.organizationId,
    application_id: entry.applicationId,
    user_id: entry.userId,
    description: describeEntry(entry),
    metadata: entry.metadata,
    ip_address: entry.ipAddress,
    created_at: entry.createdAt,
  };
}
