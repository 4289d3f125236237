import { Injectable } from '@nestjs/common';
import {
  ApiError,
  type Caller,
  Database,
  invalidFormat,
  isUuid,
  type Transaction,
} from '../platform/index.js';
import type { Tenant } from '../tenancy/index.js';
import {
  brandingFrom,
  type ClientBrandingInput,
  columnsFrom,
  type CreateClientInput,
  type UpdateClientInput,
  validationError,
} from './client-input.dto.js';
import { demandOverClient, type Offer } from './client-rights.js';
import { ClientSecrets } from './client-secrets.js';
import { Client } from './client.entity.js';
import { clientNotFound, Clients, type CreatedClient } from './clients.js';
import { RelyingParty } from './relying-party.js';

/** An application's clients in its home organization: all that its own API can reach. */
@Injectable()
export class HomeClients {
  constructor(
    private readonly database: Database,
    private readonly clients: Clients,
    private readonly secrets: ClientSecrets,
  ) {}

  async list(tenant: Tenant): Promise<RelyingParty[]> {
    const clients = await this.database.manager.find(Client, {
      where: tenant.ids,
      order: { createdAt: 'DESC' },
    });
    return clients.map((client) => new RelyingParty(client, tenant, tenant.organization));
  }

  async get(tenant: Tenant, id: string): Promise<RelyingParty> {
    const client =
      isUuid(id) && (await this.database.manager.findOneBy(Client, { id, ...tenant.ids }));
    if (!client) throw clientNotFound();
    return new RelyingParty(client, tenant, tenant.organization);
  }

  create(caller: Caller, tenant: Tenant, input: CreateClientInput): Promise<CreatedClient> {
    demandOverUsers(caller, tenant, 'client:create');
    return this.write((tx) => this.clients.insert(tx, caller, atHome(tenant), input));
  }

  update(
    caller: Caller,
    tenant: Tenant,
    id: string,
    input: UpdateClientInput,
  ): Promise<RelyingParty> {
    return this.change(caller, tenant, id, (tx, party) =>
      this.clients.update(tx, caller, party, columnsFrom(input)),
    );
  }

  brand(
    caller: Caller,
    tenant: Tenant,
    id: string,
    input: ClientBrandingInput,
  ): Promise<RelyingParty> {
    return this.change(caller, tenant, id, (tx, party) =>
      this.clients.update(tx, caller, party, brandingFrom(input, party.client)),
    );
  }

  rotateSecret(caller: Caller, tenant: Tenant, id: string): Promise<string> {
    return this.change(caller, tenant, id, async (tx, { client }) => {
      await this.secrets.revoke(tx, caller, client);
      return (await this.secrets.add(tx, caller, client)).value;
    });
  }

  delete(caller: Caller, tenant: Tenant, id: string): Promise<void> {
    return this.write(async (tx) => {
      const { client } = await this.clients.lock(tx, atHome(tenant), id);
      await this.clients.delete(tx, caller, client);
    });
  }

  private change<T>(
    caller: Caller,
    tenant: Tenant,
    id: string,
    work: (tx: Transaction, party: RelyingParty) => Promise<T>,
  ): Promise<T> {
    demandOverUsers(caller, tenant, 'client:update');
    return this.write(async (tx) => work(tx, await this.clients.lock(tx, atHome(tenant), id)));
  }

  /** On these routes alone, a bad field is a 422. */
  private write<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.database.transaction(work).catch((error: unknown) => {
      const isBadField = error instanceof ApiError && error.code === invalidFormat.code;
      throw isBadField ? validationError(error.options) : error;
    });
  }
}

function atHome(tenant: Tenant): Offer {
  return { tenant, organization: tenant.organization };
}

/** The guard has asked only about the application. */
function demandOverUsers(
  caller: Caller,
  tenant: Tenant,
  permission: 'client:create' | 'client:update',
): void {
  if (caller.kind === 'operator') demandOverClient(caller.rights, permission, atHome(tenant));
}
