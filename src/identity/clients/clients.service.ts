import { Injectable } from '@nestjs/common';
import { EventsService } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import { type AppContext, assertStatus, type StatusMove } from '../../core/tenancy/index.js';
import {
  defineError,
  invalidField,
  isUuid,
  OutboundHttp,
  randomAlphanumeric,
  resourceProtected,
  type Transaction,
} from '../../platform/index.js';
import { assertCliKeepsWorking } from './built-in-client.js';
import { CLIENT_REVOKED, clientEvent } from './client-event.js';
import { columnsFrom, type CreateClientInput, defaultsFor } from './client-input.dto.js';
import type { ClientOwners } from './client-rights.js';
import { assertSound } from './client-rules.js';
import { ClientSecretsService } from './client-secrets.service.js';
import { Client, type ClientStatus, clientTag } from './client.entity.js';
import { RelyingParty } from './relying-party.js';

export const clientNotFound = defineError(404, 'OIDC_CLIENT_NOT_FOUND', 'There is no such client.');

const MOVES = {
  deactivate: { from: ['active'], to: 'inactive', event: 'client.deactivated' },
  activate: { from: ['inactive'], to: 'active', event: 'client.activated' },
  revoke: { from: ['active', 'inactive'], to: 'revoked', event: CLIENT_REVOKED },
} satisfies Record<string, StatusMove<ClientStatus>>;

export type ClientAction = keyof typeof MOVES;

export interface CreatedClient {
  party: RelyingParty;
  secret: string | null;
}

/** Every write to a client, whichever API it comes through. */
@Injectable()
export class ClientsService {
  constructor(
    private readonly secrets: ClientSecretsService,
    private readonly outbound: OutboundHttp,
    private readonly events: EventsService,
  ) {}

  /** @param fixed what no request may choose */
  async insert(
    tx: Transaction,
    actor: Actor,
    { appContext, organization }: ClientOwners,
    input: CreateClientInput,
    fixed: Partial<Pick<Client, 'publicId' | 'branding' | 'selfRegistered' | 'expiresAt'>> = {},
  ): Promise<CreatedClient> {
    if (appContext.application.isBuiltIn !== organization.isAdmin) {
      throw resourceProtected({
        message: 'The built-in application and the admin organization have only each other.',
      });
    }
    const values = {
      publicId: `oidc_${randomAlphanumeric(32)}`,
      applicationId: appContext.application.id,
      organizationId: organization.id,
      ...defaultsFor(input),
      ...(appContext.application.isBuiltIn && { requirePkce: true }),
      ...columnsFrom(input),
      ...fixed,
    };
    this.check(appContext, new Client(), values);
    const client = await tx.insert(Client, values);
    await this.events.record(tx, actor, clientEvent('client.created', client));
    const secret = client.usesSecret ? (await this.secrets.add(tx, actor, client)).value : null;
    return { party: new RelyingParty(client, appContext, organization), secret };
  }

  /** Reads a client of these owners, and keeps other writers out until the transaction ends. */
  async lock(
    tx: Transaction,
    { appContext, organization }: ClientOwners,
    id: string,
  ): Promise<RelyingParty> {
    const client =
      isUuid(id) &&
      (await tx.manager.findOne(Client, {
        where: { id, applicationId: appContext.application.id, organizationId: organization.id },
        lock: { mode: 'for_no_key_update' },
      }));
    if (!client) throw clientNotFound();
    return new RelyingParty(client, appContext, organization);
  }

  async update(
    tx: Transaction,
    actor: Actor,
    { client: current, appContext, organization }: RelyingParty,
    changes: Partial<Client>,
  ): Promise<RelyingParty> {
    if (current.status === 'revoked' && changes.status)
      throw invalidField('is_active', 'cannot change once the client is revoked');
    assertCliKeepsWorking(current, changes);
    this.check(appContext, current, changes);
    const client = await tx.update(Client, current, changes);
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent('client.updated', client, { changes }));
    return new RelyingParty(client, appContext, organization);
  }

  async move(
    tx: Transaction,
    actor: Actor,
    { client: current, appContext, organization }: RelyingParty,
    action: ClientAction,
  ): Promise<RelyingParty> {
    const { from, to, event } = MOVES[action];
    assertCliKeepsWorking(current, { status: to });
    assertStatus('client', current.status, from);
    if (to === 'revoked') await this.secrets.revoke(tx, actor, current);
    const client = await tx.update(Client, current, { status: to });
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent(event, client));
    return new RelyingParty(client, appContext, organization);
  }

  /** Its secrets, consents and grants go with it. */
  async delete(tx: Transaction, actor: Actor, client: Client): Promise<void> {
    assertCliKeepsWorking(client);
    await tx.manager.delete(Client, { id: client.id });
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent('client.deleted', client));
  }

  /** For a self-registered client, which is deleted once it goes unused. */
  async keepUntil(tx: Transaction, { id }: Client, expiresAt: Date): Promise<void> {
    await tx.manager.update(Client, { id }, { expiresAt });
  }

  private check(appContext: AppContext, current: Client, changes: Partial<Client>): void {
    const client = Object.assign(new Client(), current, changes);
    assertSound({ client, changes, appContext, outbound: this.outbound });
  }
}
