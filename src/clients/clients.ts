import { Injectable } from '@nestjs/common';
import { Events } from '../events/index.js';
import {
  type Actor,
  defineError,
  invalidField,
  isUuid,
  OutboundHttp,
  randomAlphanumeric,
  resourceProtected,
  type Transaction,
} from '../platform/index.js';
import { assertStatus, type StatusMove, type Tenant } from '../tenancy/index.js';
import { assertCliKeepsWorking } from './built-in-client.js';
import { CLIENT_REVOKED, clientEvent } from './client-event.js';
import { columnsFrom, type CreateClientInput, defaultsFor } from './client-input.dto.js';
import type { Offer } from './client-rights.js';
import { assertSound } from './client-rules.js';
import { ClientSecrets } from './client-secrets.js';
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
export class Clients {
  constructor(
    private readonly secrets: ClientSecrets,
    private readonly outbound: OutboundHttp,
    private readonly events: Events,
  ) {}

  /** @param fixed what no request may choose */
  async insert(
    tx: Transaction,
    actor: Actor,
    { tenant, organization }: Offer,
    input: CreateClientInput,
    fixed: Partial<Pick<Client, 'publicId' | 'selfRegistered' | 'expiresAt'>> = {},
  ): Promise<CreatedClient> {
    if (tenant.application.isBuiltIn !== organization.isAdmin) {
      throw resourceProtected({
        message: 'The built-in application and the admin organization have only each other.',
      });
    }
    const values = {
      publicId: `oidc_${randomAlphanumeric(32)}`,
      applicationId: tenant.application.id,
      organizationId: organization.id,
      ...defaultsFor(input),
      ...(tenant.application.isBuiltIn && { requirePkce: true }),
      ...columnsFrom(input),
      ...fixed,
    };
    this.check(tenant, new Client(), values);
    const client = await tx.insert(Client, values);
    await this.events.record(tx, actor, clientEvent('client.created', client));
    const secret = client.usesSecret ? (await this.secrets.add(tx, actor, client)).value : null;
    return { party: new RelyingParty(client, tenant, organization), secret };
  }

  /** Reads a client of this offer, and keeps other writers out until the transaction ends. */
  async lock(tx: Transaction, { tenant, organization }: Offer, id: string): Promise<RelyingParty> {
    const client =
      isUuid(id) &&
      (await tx.manager.findOne(Client, {
        where: { id, applicationId: tenant.application.id, organizationId: organization.id },
        lock: { mode: 'for_no_key_update' },
      }));
    if (!client) throw clientNotFound();
    return new RelyingParty(client, tenant, organization);
  }

  async update(
    tx: Transaction,
    actor: Actor,
    { client: current, tenant, organization }: RelyingParty,
    changes: Partial<Client>,
  ): Promise<RelyingParty> {
    if (current.status === 'revoked' && changes.status)
      throw invalidField('is_active', 'cannot change once the client is revoked');
    assertCliKeepsWorking(current, changes);
    this.check(tenant, current, changes);
    const client = await tx.update(Client, current, changes);
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent('client.updated', client, { changes }));
    return new RelyingParty(client, tenant, organization);
  }

  async move(
    tx: Transaction,
    actor: Actor,
    { client: current, tenant, organization }: RelyingParty,
    action: ClientAction,
  ): Promise<RelyingParty> {
    const { from, to, event } = MOVES[action];
    assertCliKeepsWorking(current, { status: to });
    assertStatus('client', current.status, from);
    if (to === 'revoked') await this.secrets.revoke(tx, actor, current);
    const client = await tx.update(Client, current, { status: to });
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent(event, client));
    return new RelyingParty(client, tenant, organization);
  }

  /** Its secrets, consents and grants go with it. */
  async delete(tx: Transaction, actor: Actor, client: Client): Promise<void> {
    assertCliKeepsWorking(client);
    await tx.manager.delete(Client, { id: client.id });
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent('client.deleted', client));
  }

  private check(tenant: Tenant, current: Client, changes: Partial<Client>): void {
    const client = Object.assign(new Client(), current, changes);
    assertSound({ client, changes, tenant, outbound: this.outbound });
  }
}
