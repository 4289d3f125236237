import { Flag, Id, Text, TextList, Time } from '../../platform/index.js';

export class SessionRecord {
  @Id() id!: string;
  @Id({ nullable: true }) application_id!: string | null;
  @Text() method!: string;
  @Text({ nullable: true }) ip_address!: string | null;
  @Text({ nullable: true }) user_agent!: string | null;
  @Time() created_at!: Date;
  @Time() last_used_at!: Date;
  @Time() expires_at!: Date;
  @Time({ nullable: true }) revoked_at!: Date | null;
}

export class ConsentRecord {
  @Text() client_id!: string;
  @Text() client_name!: string;
  @TextList() scopes!: string[];
  @TextList() resources!: string[];
  @Time() created_at!: Date;
}

export class GrantRecord extends ConsentRecord {
  @Id() id!: string;
  @Flag() is_offline!: boolean;
  @Time() expires_at!: Date;
  @Time({ nullable: true }) revoked_at!: Date | null;
}
