import { Injectable } from '@nestjs/common';
import type { OperatorCaller } from '../../../core/routing/index.js';
import {
  applicationNotFound,
  organizationNotFound,
  TenancyService,
} from '../../../core/tenancy/index.js';
import { Database, defineError, isUuid, type Transaction } from '../../../platform/index.js';
import {
  brandingFrom,
  type ClientBrandingInput,
  columnsFrom,
  type UpdateClientInput,
} from '../client-input.dto.js';
import { demandOverClient } from '../client-rights.js';
import { ClientSecret } from '../client-secret.entity.js';
import { ClientSecretsService } from '../client-secrets.service.js';
import { type ClientAction, ClientsService, type CreatedClient } from '../clients.service.js';
import type { RelyingParty } from '../relying-party.js';
import { ClientSearchService } from './client-search.service.js';
import type { CreateSecretInput, OperatorCreateClientInput } from './operator-client.dto.js';

export const secretNotFound = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'The client has no such secret.',
);

/** An operator's writes to clients, in any organization. */
@Injectable()
export class OperatorClientsService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly directory: ClientSearchService,
    private readonly clients: ClientsService,
    private readonly secrets: ClientSecretsService,
  ) {}

  async create(caller: OperatorCaller, input: OperatorCreateClientInput): Promise<CreatedClient> {
    const { rights } = caller;
    const appContext = await this.tenancy.application(input.application_id);
    if (!appContext || !rights.sees(appContext.ids)) throw applicationNotFound();
    const organizationId = input.organization_id ?? appContext.organization.id;
    const organization = await this.tenancy.organization(organizationId);
    const isKnown =
      organizationId === appContext.organization.id || rights.sees({ organizationId });
    if (!organization || !isKnown) throw organizationNotFound();

    const owners = { appContext, organization };
    demandOverClient(rights, 'client:create', owners);
    return this.database.transaction((tx) => this.clients.insert(tx, caller, owners, input));
  }

  update(caller: OperatorCaller, id: string, input: UpdateClientInput): Promise<RelyingParty> {
    return this.write(caller, id, 'client:update', (tx, party) =>
      this.clients.update(tx, caller, party, columnsFrom(input)),
    );
  }

  brand(caller: OperatorCaller, id: string, input: ClientBrandingInput): Promise<RelyingParty> {
    return this.write(caller, id, 'client:update', (tx, party) =>
      this.clients.update(tx, caller, party, brandingFrom(input, party.client)),
    );
  }

  move(caller: OperatorCaller, id: string, action: ClientAction): Promise<RelyingParty> {
    const permission = action === 'revoke' ? 'client:revoke' : 'client:update';
    return this.write(caller, id, permission, (tx, party) =>
      this.clients.move(tx, caller, party, action),
    );
  }

  addSecret(
    caller: OperatorCaller,
    id: string,
    { label, expires_at }: CreateSecretInput,
  ): Promise<{ secret: ClientSecret; value: string }> {
    return this.write(caller, id, 'client:update', (tx, { client }) =>
      this.secrets.add(tx, caller, client, { label, expiresAt: expires_at }),
    );
  }

  revokeSecret(caller: OperatorCaller, id: string, secretId: string): Promise<void> {
    return this.write(caller, id, 'client:revoke', async (tx, { client }) => {
      const secret = { id: secretId, clientId: client.id };
      if (!isUuid(secretId) || !(await tx.manager.existsBy(ClientSecret, secret)))
        throw secretNotFound();
      await this.secrets.revoke(tx, caller, client, secretId);
    });
  }

  private async write<T>(
    { rights }: OperatorCaller,
    id: string,
    permission: 'client:update' | 'client:revoke',
    work: (tx: Transaction, party: RelyingParty) => Promise<T>,
  ): Promise<T> {
    const owners = await this.directory.get(rights, id, permission);
    return this.database.transaction(async (tx) =>
      work(tx, await this.clients.lock(tx, owners, id)),
    );
  }
}
