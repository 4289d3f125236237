import { NamedListQuery } from '../../../core/tenancy/index.js';
import { Choice, Id, Input, Name, Text, Time } from '../../../platform/index.js';
import { ClientBrandingInput, CreateClientInput, UpdateClientInput } from '../client-input.dto.js';
import type { ClientSecret } from '../client-secret.entity.js';
import { CLIENT_STATUSES, type ClientStatus } from '../client.entity.js';

@Input({ strict: true })
export class OperatorCreateClientInput extends CreateClientInput {
  @Id() application_id!: string;
  @Id({
    optional: true,
    nullable: true,
    example: null,
    description: "Whose users sign in to it. Absent: those of the application's home.",
  })
  organization_id?: string | null;
}

@Input({ strict: true })
export class OperatorUpdateClientInput extends UpdateClientInput {}

@Input({ strict: true })
export class OperatorClientBrandingInput extends ClientBrandingInput {}

export class ClientListQuery extends NamedListQuery {
  @Choice(CLIENT_STATUSES, { optional: true }) status?: ClientStatus;
  @Id({ optional: true }) organization_id?: string;
  @Id({ optional: true }) application_id?: string;
  @Id({ optional: true, description: 'Only those with it in `allowed_groups`.' }) group_id?: string;
}

@Input({ strict: true })
export class CreateSecretInput {
  @Name({ optional: true, nullable: true, example: 'production' }) label?: string | null;
  @Time({ optional: true, nullable: true, future: true, example: null }) expires_at?: Date | null;
}

export class ClientSecretView {
  @Id() id!: string;
  @Text({ nullable: true }) label!: string | null;
  @Choice(['active', 'expired', 'revoked']) status!: string;
  @Time({ nullable: true }) expires_at!: Date | null;
  @Time({ nullable: true, description: 'To within a minute.' }) last_used_at!: Date | null;
  @Time() created_at!: Date;
}

export class CreatedSecretView extends ClientSecretView {
  @Text({ description: 'Shown once.' }) client_secret!: string;
}

export function secretView(secret: ClientSecret): ClientSecretView {
  return {
    id: secret.id,
    label: secret.label,
    status: secret.status,
    expires_at: secret.expiresAt,
    last_used_at: secret.lastUsedAt,
    created_at: secret.createdAt,
  };
}
