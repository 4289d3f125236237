import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/routing/index.js';
import type { AppContext } from '../../core/tenancy/index.js';
import {
  ApiError,
  Database,
  invalidFormat,
  isUuid,
  type Transaction,
} from '../../platform/index.js';
import {
  brandingFrom,
  type ClientBrandingInput,
  columnsFrom,
  type CreateClientInput,
  type UpdateClientInput,
  validationError,
} from './client-input.dto.js';
import { type ClientOwners, demandOverClient } from './client-rights.js';
import { ClientSecretsService } from './client-secrets.service.js';
import { Client } from './client.entity.js';
import { clientNotFound, ClientsService, type CreatedClient } from './clients.service.js';
import { RelyingParty } from './relying-party.js';

/** An application's clients in its home organization: all that its own API can reach. */
@Injectable()
export class HomeClientsService {
  constructor(
    private readonly database: Database,
    private readonly clients: ClientsService,
    private readonly secrets: ClientSecretsService,
  ) {}

  async list(appContext: AppContext): Promise<RelyingParty[]> {
    const clients = await this.database.manager.find(Client, {
      where: appContext.ids,
      order: { createdAt: 'DESC' },
    });
    return clients.map((client) => new RelyingParty(client, appContext, appContext.organization));
  }

  async get(appContext: AppContext, id: string): Promise<RelyingParty> {
    const client =
      isUuid(id) && (await this.database.manager.findOneBy(Client, { id, ...appContext.ids }));
    if (!client) throw clientNotFound();
    return new RelyingParty(client, appContext, appContext.organization);
  }

  create(caller: Caller, appContext: AppContext, input: CreateClientInput): Promise<CreatedClient> {
    demandOverUsers(caller, appContext, 'client:create');
    return this.write((tx) => this.clients.insert(tx, caller, atHome(appContext), input));
  }

  update(
    caller: Caller,
    appContext: AppContext,
    id: string,
    input: UpdateClientInput,
  ): Promise<RelyingParty> {
    return this.change(caller, appContext, id, (tx, party) =>
      this.clients.update(tx, caller, party, columnsFrom(input)),
    );
  }

  brand(
    caller: Caller,
    appContext: AppContext,
    id: string,
    input: ClientBrandingInput,
  ): Promise<RelyingParty> {
    return this.change(caller, appContext, id, (tx, party) =>
      this.clients.update(tx, caller, party, brandingFrom(input, party.client)),
    );
  }

  rotateSecret(caller: Caller, appContext: AppContext, id: string): Promise<string> {
    return this.change(caller, appContext, id, async (tx, { client }) => {
      await this.secrets.revoke(tx, caller, client);
      return (await this.secrets.add(tx, caller, client)).value;
    });
  }

  delete(caller: Caller, appContext: AppContext, id: string): Promise<void> {
    return this.write(async (tx) => {
      const { client } = await this.clients.lock(tx, atHome(appContext), id);
      await this.clients.delete(tx, caller, client);
    });
  }

  private change<T>(
    caller: Caller,
    appContext: AppContext,
    id: string,
    work: (tx: Transaction, party: RelyingParty) => Promise<T>,
  ): Promise<T> {
    demandOverUsers(caller, appContext, 'client:update');
    return this.write(async (tx) => work(tx, await this.clients.lock(tx, atHome(appContext), id)));
  }

  /** On these routes alone, a bad field is a 422. */
  private write<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.database.transaction(work).catch((error: unknown) => {
      const isBadField = error instanceof ApiError && error.code === invalidFormat.code;
      throw isBadField ? validationError(error.options) : error;
    });
  }
}

function atHome(appContext: AppContext): ClientOwners {
  return { appContext, organization: appContext.organization };
}

/** The guard has asked only about the application. */
function demandOverUsers(
  caller: Caller,
  appContext: AppContext,
  permission: 'client:create' | 'client:update',
): void {
  if (caller.kind === 'operator') demandOverClient(caller.rights, permission, atHome(appContext));
}
