import { Injectable } from '@nestjs/common';
import { difference, EventsService } from '../../core/events/index.js';
import type { Actor, Caller, SystemCaller } from '../../core/routing/index.js';
import {
  type AppContext,
  assertMayOverrule,
  assertStatus,
  closureAfter,
  higherOf,
  type Level,
  levelOf,
  type StatusMove,
} from '../../core/tenancy/index.js';
import {
  defineError,
  invalidField,
  isUuid,
  OutboundHttp,
  randomAlphanumeric,
  resourceProtected,
  type Transaction,
} from '../../platform/index.js';
import { AllowedGroupsService } from './allowed-groups.service.js';
import { assertCliKeepsWorking } from './built-in-client.js';
import { CLIENT_REVOKED, clientEvent } from './client-event.js';
import { columnsFrom, type CreateClientInput, defaultsFor } from './client-input.dto.js';
import type { ClientOwners } from './client-rights.js';
import { assertSound } from './client-rules.js';
import { ClientSecretsService } from './client-secrets.service.js';
import { clientView } from './client-view.dto.js';
import { Client, type ClientStatus, clientTag } from './client.entity.js';
import { offerTag } from './offers.js';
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
    private readonly allowedGroups: AllowedGroupsService,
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
    await this.allowedGroups.assertUsable(tx, { appContext, organization }, values);
    const client = await tx.insert(Client, values);
    tx.invalidate(offerTag(client.applicationId, client.organizationId));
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
    actor: Caller,
    party: RelyingParty,
    changes: Partial<Client>,
  ): Promise<RelyingParty> {
    const { client: current, appContext, organization } = party;
    if (current.status === 'revoked' && changes.status)
      throw invalidField('is_active', 'cannot change once the client is revoked');
    assertCliKeepsWorking(current, changes);
    this.check(appContext, current, changes);
    await this.allowedGroups.assertUsable(tx, party, changes);
    const closedFrom = switchTo(tx, actor, party, changes.status ?? current.status);
    const client = await tx.update(Client, current, { ...changes, closedFrom });
    tx.invalidate(clientTag(client.id));
    const changed = new RelyingParty(client, appContext, organization);
    const data = { changes, ...difference(clientView(party), clientView(changed)) };
    await this.events.record(tx, actor, clientEvent('client.updated', client, data));
    return changed;
  }

  async move(
    tx: Transaction,
    actor: Caller,
    party: RelyingParty,
    action: ClientAction,
  ): Promise<RelyingParty> {
    const { client: current, appContext, organization } = party;
    const { from, to, event } = MOVES[action];
    assertCliKeepsWorking(current, { status: to });
    assertStatus('client', current.status, from);
    if (to === 'revoked') await this.secrets.revoke(tx, actor, current);
    const closedFrom = switchTo(tx, actor, party, to);
    const client = await tx.update(Client, current, { status: to, closedFrom });
    tx.invalidate(clientTag(client.id));
    await this.events.record(tx, actor, clientEvent(event, client));
    return new RelyingParty(client, appContext, organization);
  }

  /** Its secrets, consents and grants go with it. */
  async delete(tx: Transaction, actor: Caller | SystemCaller, client: Client): Promise<void> {
    assertCliKeepsWorking(client);
    if (actor.kind !== 'system')
      assertMayOverrule('client', client, levelOf(actor, 'client:revoke', client.organizationId));

    await tx.manager.delete(Client, { id: client.id });
    tx.invalidate(clientTag(client.id), offerTag(client.applicationId, client.organizationId));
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

/** Prepares a client's next status. @returns its `closedFrom` from then on */
function switchTo(
  tx: Transaction,
  caller: Caller,
  { client, appContext }: RelyingParty,
  status: ClientStatus,
): Level | null {
  if (status !== client.status)
    tx.invalidate(offerTag(client.applicationId, client.organizationId));
  const permission = status === 'revoked' ? 'client:revoke' : 'client:update';
  const level = levelOf(caller, permission, appContext.organization.id);
  // Either side may end a client, whoever paused it. The higher of the two decisions stands.
  if (status === 'revoked') return higherOf(client, level);
  const turn = { wasOn: client.status === 'active', isOn: status === 'active' };
  return closureAfter('client', client, level, turn);
}
