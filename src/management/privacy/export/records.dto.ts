import { Flag, Id, Json, Text, TextList, Time } from '../../../platform/index.js';

const NULLABLE = { nullable: true };

class OfApplication {
  @Id() application_id!: string;
  @Text() application_name!: string;
}

export class RoleRecord extends OfApplication {
  @Id() role_id!: string;
  @Text() role_name!: string;
  @Text() role_display_name!: string;
  @Text(NULLABLE) scope!: string | null;
  @Time(NULLABLE) expires_at!: Date | null;
  @Time() granted_at!: Date;
}

export class TeamRecord extends OfApplication {
  @Id() id!: string;
  @Text() name!: string;
  @TextList() role_names!: string[];
  @Time() joined_at!: Date;
}

export class AttributesRecord extends OfApplication {
  @Json() attributes!: object;
}

export class InvitationRecord {
  @Id() id!: string;
  @Id(NULLABLE) application_id!: string | null;
  @Text() email!: string;
  @Text(NULLABLE) inviter_name!: string | null;
  @Time() expires_at!: Date;
  @Time() created_at!: Date;
}

export class SessionRecord {
  @Id() id!: string;
  @Id(NULLABLE) application_id!: string | null;
  @Text() method!: string;
  @Text(NULLABLE) ip_address!: string | null;
  @Text(NULLABLE) user_agent!: string | null;
  @Time() created_at!: Date;
  @Time() last_used_at!: Date;
  @Time() expires_at!: Date;
  @Time(NULLABLE) revoked_at!: Date | null;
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
  @Time(NULLABLE) revoked_at!: Date | null;
}

export class FactorRecord {
  @Id() id!: string;
  @Text() type!: string;
  @Text(NULLABLE) label!: string | null;
  @Time() verified_at!: Date;
  @Time(NULLABLE) last_used_at!: Date | null;
}

export class PasskeyRecord {
  @Id() id!: string;
  @Text(NULLABLE) name!: string | null;
  @Text() rp_id!: string;
  @Time(NULLABLE) last_used_at!: Date | null;
  @Time() created_at!: Date;
}
