import { Id, Text, Time } from '../../platform/index.js';

export class InvitationRecord {
  @Id() id!: string;
  @Id({ nullable: true }) application_id!: string | null;
  @Id({ nullable: true }) workspace_id!: string | null;
  @Text() email!: string;
  @Text({ nullable: true }) inviter_name!: string | null;
  @Time() expires_at!: Date;
  @Time() created_at!: Date;
}
