import { Flag, Id, Name, Nested, Text, TextList, Time } from '../../platform/index.js';
import { PermissionNames } from '../authorization/index.js';
import type { ApiKey } from './api-key.entity.js';

export class CreateApiKeyInput {
  @Name({ optional: true, nullable: true, example: 'Back end' }) name?: string | null;
  @Time({ optional: true, nullable: true, future: true, example: null }) expires_at?: Date | null;
  @PermissionNames({ optional: true, max: 100, example: ['*:*'] }) permissions?: string[];
}

export class ApiKeyView {
  @Id() id!: string;
  @Text({ nullable: true }) name!: string | null;
  @Text() key_prefix!: string;
  @TextList() permissions!: string[];
  @Time({ nullable: true, description: 'Accurate to a minute.' }) last_used_at!: Date | null;
  @Time({ nullable: true }) expires_at!: Date | null;
  @Time({ nullable: true }) revoked_at!: Date | null;
  @Flag() is_active!: boolean;
  @Time() created_at!: Date;
}

class ApiKeyWithSecretView extends ApiKeyView {
  @Text() key!: string;
}

export class CreatedApiKeyView {
  @Nested(ApiKeyWithSecretView) data!: ApiKeyWithSecretView;
  @Text() warning!: string;
}

export function apiKeyView(key: ApiKey): ApiKeyView {
  return {
    id: key.id,
    name: key.name,
    key_prefix: key.keyPrefix,
    permissions: key.permissions,
    last_used_at: key.lastUsedAt,
    expires_at: key.expiresAt,
    revoked_at: key.revokedAt,
    is_active: key.isActive,
    created_at: key.createdAt,
  };
}
