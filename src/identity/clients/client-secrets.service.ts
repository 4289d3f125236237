import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { EventsService } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import { assertStatus, resourceInUse } from '../../core/tenancy/index.js';
import {
  hashToken,
  HousekeepingService,
  invalidField,
  randomAlphanumeric,
  type Transaction,
} from '../../platform/index.js';
import { clientEvent } from './client-event.js';
import { ClientSecret } from './client-secret.entity.js';
import { type Client, clientTag } from './client.entity.js';

const MAX_VALID_SECRETS = 10;

/** Its methods expect the client to be new or locked. */
@Injectable()
export class ClientSecretsService {
  constructor(
    private readonly events: EventsService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.expire(
      'client_secrets',
      `least(revoked_at, expires_at) < now() - interval '90 days'`,
    );
  }

  /** @returns the row, and the value that is never seen again */
  async add(
    tx: Transaction,
    actor: Actor,
    client: Client,
    terms: Partial<Pick<ClientSecret, 'label' | 'expiresAt'>> = {},
  ): Promise<{ secret: ClientSecret; value: string }> {
    if (!client.usesSecret)
      throw invalidField(
        'token_endpoint_auth_method',
        `is ${client.authMethod}, which uses no secret`,
      );
    assertStatus('client', client.status, ['active', 'inactive']);
    const others = await tx.manager.findBy(ClientSecret, {
      clientId: client.id,
      revokedAt: IsNull(),
    });
    if (others.filter(({ status }) => status === 'active').length >= MAX_VALID_SECRETS)
      throw resourceInUse({
        message: `A client has at most ${MAX_VALID_SECRETS} valid secrets. Revoke one first.`,
      });
    const value = randomAlphanumeric(64);
    const secret = await tx.insert(ClientSecret, {
      ...terms,
      clientId: client.id,
      secretHash: hashToken(value),
    });
    tx.invalidate(clientTag(client.id));
    const event = clientEvent('client.secret.generated', client, { secret_id: secret.id });
    await this.events.record(tx, actor, event);
    return { secret, value };
  }

  /** @param secretId absent: all of the client's secrets */
  async revoke(tx: Transaction, actor: Actor, client: Client, secretId?: string): Promise<void> {
    const where = { clientId: client.id, revokedAt: IsNull(), ...(secretId && { id: secretId }) };
    for (const secret of await tx.manager.findBy(ClientSecret, where)) {
      await tx.update(ClientSecret, secret, { revokedAt: new Date() });
      const event = clientEvent('client.secret.revoked', client, { secret_id: secret.id });
      await this.events.record(tx, actor, event);
    }
    tx.invalidate(clientTag(client.id));
  }
}
