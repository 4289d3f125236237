import { Choice, Id, Text, Time } from '../../../platform/index.js';
import { CONNECTION_TYPES, type ConnectionType } from '../connections/connection.entity.js';

export class IdentityView {
  @Id() connection_id!: string;
  @Text() connection_name!: string;
  @Choice(CONNECTION_TYPES) provider!: ConnectionType;
  @Text() subject!: string;
  @Text({ nullable: true }) email!: string | null;
  @Time({ nullable: true }) last_used_at!: Date | null;
  @Time() created_at!: Date;
}
