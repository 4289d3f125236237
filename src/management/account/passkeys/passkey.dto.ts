import type { Passkey } from '../../../authentication/credentials/index.js';
import { Id, Text, Time } from '../../../platform/index.js';

export class RenamePasskeyInput {
  @Text({ optional: true, nullable: true, max: 255, trim: true }) name?: string | null;
}

export class PasskeyView {
  @Id() id!: string;
  @Text() credential_id!: string;
  @Text({ nullable: true }) name!: string | null;
  @Time({ nullable: true }) last_used_at!: Date | null;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export function passkeyView(passkey: Passkey): PasskeyView {
  return {
    id: passkey.id,
    credential_id: passkey.credentialId,
    name: passkey.name,
    last_used_at: passkey.lastUsedAt,
    created_at: passkey.createdAt,
    updated_at: passkey.updatedAt,
  };
}
