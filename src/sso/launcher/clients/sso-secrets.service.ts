import { Injectable } from '@nestjs/common';
import { EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { Database, equalSecrets, randomAlphanumeric, Secrets } from '../../../platform/index.js';
import { ssoClientEvent } from './sso-client-event.js';
import { SsoClient, ssoClientTag } from './sso-client.entity.js';

/** As bytes, a secret is an AES-256 key. */
const SECRET_LENGTH = 32;

type Named = Pick<SsoClient, 'publicId'>;

const contextOf = ({ publicId }: Named): string => `sso-client:${publicId}`;

/** A client has one secret, and during a grace period also the one before it. */
@Injectable()
export class SsoSecretsService {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly events: EventsService,
  ) {}

  /** @returns a new secret, encrypted for this client alone */
  generate(client: Named): string {
    return this.secrets.encrypt(randomAlphanumeric(SECRET_LENGTH), contextOf(client));
  }

  newest(client: SsoClient): string {
    return this.secrets.decrypt(client.sealedSecret, contextOf(client));
  }

  /** The one that the app is taken to hold, and so the key of its tokens. */
  inUse(client: SsoClient): string {
    return client.isInGrace && client.sealedOldSecret
      ? this.secrets.decrypt(client.sealedOldSecret, contextOf(client))
      : this.newest(client);
  }

  /**
   * An app that presents the newest secret has moved over to it, which ends any grace.
   * @returns the client as it is afterwards, or nothing if the secret is wrong
   */
  async accept(actor: Actor, client: SsoClient, presented: string): Promise<SsoClient | undefined> {
    if (equalSecrets(presented, this.inUse(client))) return client;
    if (!equalSecrets(presented, this.newest(client))) return undefined;

    const { id, sealedSecret } = client;
    const ended = { sealedOldSecret: null, graceEndsAt: null };
    await this.database.transaction(async (tx) => {
      const isFirst = await tx.execute(
        `UPDATE sso_clients SET sealed_old_secret = NULL, grace_ends_at = NULL
         WHERE id = $1 AND sealed_secret = $2 AND grace_ends_at IS NOT NULL`,
        [id, sealedSecret],
      );
      if (!isFirst) return;
      tx.invalidate(ssoClientTag(id));
      await this.events.record(tx, actor, ssoClientEvent('sso_client.grace_ended', client));
    });
    return Object.assign(new SsoClient(), client, ended);
  }
}
