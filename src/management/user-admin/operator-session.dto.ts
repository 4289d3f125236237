import type { Session, SessionKind } from '../../authentication/sessions/index.js';
import { Choice, Flag, Id, Integer, OperatorPageQuery, Text, Time } from '../../platform/index.js';

const STATUSES = ['active', 'revoked', 'expired'] as const;
const SORTS = ['created_at', 'last_activity_at', 'expires_at'] as const;

export type SessionStatus = (typeof STATUSES)[number];

export type OwnedSession = Session & { owner: { email: string } };

export class SessionListQuery extends OperatorPageQuery {
  @Id({ optional: true }) user_id?: string;
  @Id({ optional: true }) organization_id?: string;
  @Id({ optional: true, description: "The client's `id`." }) client_id?: string;
  @Flag({ optional: true }) active_only?: boolean;
  @Choice(STATUSES, { optional: true }) status?: SessionStatus;
  @Choice(SORTS, { optional: true }) sort?: (typeof SORTS)[number];
}

export class OperatorSessionView {
  @Id() id!: string;
  @Choice(['api', 'browser', 'dashboard', 'grant']) kind!: SessionKind;
  @Choice(STATUSES) status!: SessionStatus;
  @Id() user_id!: string;
  @Text() user_email!: string;
  @Id() organization_id!: string;
  @Id({ nullable: true }) application_id!: string | null;
  @Id({ nullable: true, description: 'The client that holds a grant.' }) client_id!: string | null;
  @Text({ nullable: true }) ip_address!: string | null;
  @Text({ nullable: true }) user_agent!: string | null;
  @Time() created_at!: Date;
  @Time() last_activity_at!: Date;
  @Time() expires_at!: Date;
  @Time({ nullable: true }) revoked_at!: Date | null;
}

export class RevokedSessionsView {
  @Integer() revoked!: number;
}

export function operatorSessionView(session: OwnedSession): OperatorSessionView {
  const ending = session.revokedAt ? 'revoked' : 'expired';
  return {
    id: session.id,
    kind: session.kind,
    status: session.isLive ? 'active' : ending,
    user_id: session.userId,
    user_email: session.owner.email,
    organization_id: session.organizationId,
    application_id: session.applicationId,
    client_id: session.clientId,
    ip_address: session.ipAddress,
    user_agent: session.userAgent,
    created_at: session.createdAt,
    last_activity_at: session.lastUsedAt,
    expires_at: session.expiresAt,
    revoked_at: session.revokedAt,
  };
}
