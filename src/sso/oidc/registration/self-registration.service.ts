import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { type Actor, SYSTEM } from '../../../core/routing/index.js';
import { type AppContext, type Organization, TenancyService } from '../../../core/tenancy/index.js';
import {
  Client,
  ClientsService,
  type CreateClientInput,
  type CreatedClient,
  type GrantType,
} from '../../../identity/clients/index.js';
import {
  ApiError,
  Database,
  HousekeepingService,
  invalidFormat,
  notFound,
  parseInput,
  type Transaction,
} from '../../../platform/index.js';
import { invalidClientMetadata, invalidRedirectUri } from '../protocol/errors.js';
import { epochSeconds, secondsFromNow } from '../protocol/time.js';
import { ClientMetadataInput, type RegisteredClientView } from './registration.dto.js';

const DAY_SECONDS = 86_400;
const LIFE_IF_NEVER_USED = DAY_SECONDS;
const LIFE_AFTER_LAST_USE = 90 * DAY_SECONDS;
const EXPIRY_BATCH = 200;

/** No machine grant, as nobody has vouched for the client, and no device grant, which suits phishing. */
const GRANT_TYPES: readonly GrantType[] = ['authorization_code', 'refresh_token'];

/** Dynamic client registration (RFC 7591), which is how MCP clients get their `client_id`. */
@Injectable()
export class SelfRegistrationService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly clients: ClientsService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.add('self-registered clients', () => this.deleteUnused());
  }

  /** The application that clients register with here, unless registration is off. */
  async applicationAt({
    dynamicRegistrationApplicationId: id,
  }: Organization): Promise<AppContext | undefined> {
    const appContext = id ? await this.tenancy.application(id) : undefined;
    return appContext?.application.status === 'active' ? appContext : undefined;
  }

  async register(
    visitor: Actor,
    organization: Organization,
    body: unknown,
  ): Promise<RegisteredClientView> {
    const appContext = await this.applicationAt(organization);
    if (!appContext)
      throw notFound({ message: 'This organization does not let clients register.' });
    try {
      const metadata = parseInput(ClientMetadataInput, body ?? {});
      const fixed = { selfRegistered: true, expiresAt: secondsFromNow(LIFE_IF_NEVER_USED) };
      const created = await this.database.transaction((tx) =>
        this.clients.insert(tx, visitor, { appContext, organization }, clientFrom(metadata), fixed),
      );
      return registeredView(created, metadata);
    } catch (error) {
      throw inProtocolTerms(error);
    }
  }

  /** Called when a user has signed in to the client. */
  async noteUse(tx: Transaction, client: Client): Promise<void> {
    if (client.selfRegistered)
      await this.clients.keepUntil(tx, client, secondsFromNow(LIFE_AFTER_LAST_USE));
  }

  private async deleteUnused(): Promise<void> {
    const deleted = await this.database.transaction(async (tx) => {
      const unused = await tx.manager.find(Client, {
        where: { expiresAt: LessThan(new Date()) },
        take: EXPIRY_BATCH,
        lock: { mode: 'pessimistic_write', onLocked: 'skip_locked' },
      });
      for (const client of unused) await this.clients.delete(tx, SYSTEM, client);
      return unused.length;
    });
    if (deleted === EXPIRY_BATCH) await this.deleteUnused();
  }
}

/** §3.2.1 lets us register less than was asked for, and the reply says what. */
function clientFrom(metadata: ClientMetadataInput): CreateClientInput {
  const grantTypes = metadata.grant_types ?? ['authorization_code'];
  if (!grantTypes.includes('authorization_code'))
    throw invalidClientMetadata({ message: 'grant_types must include authorization_code.' });
  if (!(metadata.response_types ?? ['code']).includes('code'))
    throw invalidClientMetadata({ message: 'response_types must include code.' });
  return {
    name: metadata.client_name ?? 'Unnamed application',
    redirect_uris: metadata.redirect_uris,
    token_endpoint_auth_method: metadata.token_endpoint_auth_method ?? 'client_secret_basic',
    jwks: metadata.jwks,
    allowed_grant_types: GRANT_TYPES.filter((type) => grantTypes.includes(type)),
    allowed_scopes: ['openid', 'profile', 'email', 'offline_access'],
    require_pkce: true,
  };
}

function registeredView(
  { party, secret }: CreatedClient,
  { scope }: ClientMetadataInput,
): RegisteredClientView {
  const { client, scopes } = party;
  return {
    client_id: client.publicId,
    client_id_issued_at: epochSeconds(client.createdAt),
    ...(secret && { client_secret: secret, client_secret_expires_at: 0 }),
    client_name: client.name,
    redirect_uris: client.redirectUris,
    token_endpoint_auth_method: client.authMethod,
    grant_types: client.grantTypes,
    response_types: ['code'],
    scope:
      scope
        ?.split(' ')
        .filter((name) => scopes.includes(name))
        .join(' ') || undefined,
    jwks: client.jwks ?? undefined,
  };
}

/** §3.2.2 */
function inProtocolTerms(error: unknown): unknown {
  if (!(error instanceof ApiError)) return error;
  if (error.options.details?.redirect_uris) return invalidRedirectUri(error.options);
  return error.code === invalidFormat.code ? invalidClientMetadata(error.options) : error;
}
