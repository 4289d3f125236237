import type { Session } from '../../../authentication/sessions/index.js';
import { Flag, Id, Integer, MessageView, Nested, Text, Time } from '../../../platform/index.js';

class DeviceView {
  @Text({ nullable: true }) ip_address!: string | null;
  @Text({ nullable: true }) user_agent!: string | null;
}

export class SessionView {
  @Id() id!: string;
  @Nested(DeviceView) device_info!: DeviceView;
  @Flag() is_remember_me!: boolean;
  @Time() last_used_at!: Date;
  @Time() expires_at!: Date;
  @Time() created_at!: Date;
}

export function sessionView(session: Session): SessionView {
  return {
    id: session.id,
    device_info: { ip_address: session.ipAddress, user_agent: session.userAgent },
    is_remember_me: session.rememberMe,
    last_used_at: session.lastUsedAt,
    expires_at: session.expiresAt,
    created_at: session.createdAt,
  };
}

export class SessionsEndedView extends MessageView {
  @Integer() revoked_count!: number;
}
