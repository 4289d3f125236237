import type { JSONWebKeySet } from 'jose';
import { AUTH_METHODS, type AuthMethod, REDIRECT_URI } from '../../../identity/clients/index.js';
import { Choice, Input, Integer, Json, Name, Text, TextList } from '../../../platform/index.js';
import { invalidClientMetadata } from '../protocol/errors.js';

const OPTIONAL = { optional: true, nullable: true };

/** RFC 7591 §2. Other metadata is ignored: we fetch and show nothing from a stranger's address. */
@Input({ failsAs: invalidClientMetadata })
export class ClientMetadataInput {
  @TextList({ min: 1, max: 20, maxLength: 2048, format: REDIRECT_URI }) redirect_uris!: string[];
  @Name({ ...OPTIONAL, max: 100 }) client_name?: string | null;
  @Choice(AUTH_METHODS, OPTIONAL) token_endpoint_auth_method?: AuthMethod | null;
  @TextList({ ...OPTIONAL, max: 20 }) grant_types?: string[] | null;
  @TextList({ ...OPTIONAL, max: 20 }) response_types?: string[] | null;
  @Text({ ...OPTIONAL, max: 8192 }) scope?: string | null;
  @Json({ ...OPTIONAL, maxKilobytes: 32 }) jwks?: JSONWebKeySet | null;
}

/** RFC 7591 §3.2.1 */
export class RegisteredClientView {
  @Text() client_id!: string;
  @Integer() client_id_issued_at!: number;
  @Text({ optional: true }) client_secret?: string;
  @Integer({ optional: true }) client_secret_expires_at?: number;
  @Text() client_name!: string;
  @TextList() redirect_uris!: string[];
  @Choice(AUTH_METHODS) token_endpoint_auth_method!: string;
  @TextList() grant_types!: string[];
  @TextList() response_types!: string[];
  @Text({ optional: true }) scope?: string;
  @Json({ optional: true }) jwks?: object;
}
