import { Id, Text, Time } from '../../platform/index.js';

export class FactorRecord {
  @Id() id!: string;
  @Text() type!: string;
  @Text({ nullable: true }) label!: string | null;
  @Time() verified_at!: Date;
  @Time({ nullable: true }) last_used_at!: Date | null;
}

export class PasskeyRecord {
  @Id() id!: string;
  @Text({ nullable: true }) name!: string | null;
  @Text() rp_id!: string;
  @Time({ nullable: true }) last_used_at!: Date | null;
  @Time() created_at!: Date;
}
