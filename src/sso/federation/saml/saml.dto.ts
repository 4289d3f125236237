import { Email, Flag, Id, Text, Time, WebUrl } from '../../../platform/index.js';
import type { Connection } from '../connections/connection.entity.js';

const OPTIONAL = { optional: true, nullable: true };

export class InitiateInput {
  @Text({ ...OPTIONAL, max: 255 }) connection_id?: string | null;
  @Email({ ...OPTIONAL, description: 'Its domain picks the connection.' }) email?: string | null;

  @Text({ ...OPTIONAL, max: 2048, description: 'Comes back with the token.' })
  relay_state?: string | null;

  @WebUrl({
    ...OPTIONAL,
    description: 'Within `allowed_redirect_urls`. By default the `magic_link_url`.',
  })
  redirect_uri?: string | null;
}

export class InitiatedView {
  @Text() redirect_url!: string;
  @Text() request_id!: string;
}

export class SamlResponseInput {
  @Text({ min: 1, description: 'Base64, as the identity provider posts it.' })
  SAMLResponse!: string;
}

export class SamlConnectionView {
  @Id() id!: string;
  @Text() name!: string;
  @Text() idp_entity_id!: string;
  @Flag() is_active!: boolean;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export function samlConnectionView(connection: Connection): SamlConnectionView {
  return {
    id: connection.id,
    name: connection.name,
    idp_entity_id: connection.issuer,
    is_active: connection.isActive,
    created_at: connection.createdAt,
    updated_at: connection.updatedAt,
  };
}
