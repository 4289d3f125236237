import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { SessionsService } from '../../../authentication/sessions/index.js';
import { RelyingPartiesService } from '../../../identity/clients/index.js';
import { IssuerJwtService } from '../../../identity/signing-keys/index.js';
import {
  type Attempt,
  ForbiddenAddressError,
  Logger,
  OutboundHttp,
  OutboxService,
  type Topic,
  type Transaction,
} from '../../../platform/index.js';
import { REVOKED_BY_CLIENT } from '../tokens/issued-tokens.service.js';

const EVENT = 'http://schemas.openid.net/event/backchannel-logout';
const TOKEN_LIFE_SECONDS = 120;

type Notice = { clientId: string; sub: string; sid: string };

// Every client that an ended session signed in to, whatever became of its tokens; and a client
// whose last grant under some session has ended by itself.
const WHOM_TO_TELL = `
  SELECT DISTINCT given.client_id AS "clientId", given.user_id AS sub, given.parent_id AS sid
  FROM sessions given JOIN clients ON clients.id = given.client_id
  WHERE backchannel_logout_uri IS NOT NULL AND (given.parent_id = ANY ($1) OR (
    given.id = ANY ($1) AND given.expires_at > now() AND NOT EXISTS (
      SELECT FROM sessions other WHERE other.parent_id = given.parent_id
        AND other.client_id = given.client_id AND other.revoked_at IS NULL AND other.expires_at > now())))`;

/** OpenID Connect Back-Channel Logout 1.0 */
@Injectable()
export class BackChannelLogoutService implements Topic<Notice> {
  readonly name: string = 'back-channel-logout';
  readonly retryDelaysSeconds: readonly number[] = [5, 30, 300, 1800, 7200];

  constructor(
    private readonly outbox: OutboxService,
    private readonly parties: RelyingPartiesService,
    private readonly jwt: IssuerJwtService,
    private readonly outbound: OutboundHttp,
    private readonly logger: Logger,
    sessions: SessionsService,
  ) {
    outbox.register(this);
    sessions.onEnd((tx, ids, reason) => this.enqueue(tx, ids, reason));
  }

  /** §2.4 and §2.5. Each attempt signs a new token, as the last one may have expired. */
  async handle({ clientId, sub, sid }: Notice, { signal }: Attempt): Promise<void> {
    const party = await this.parties.findById(clientId);
    const url = party?.client.backchannelLogoutUri;
    if (!party || !url) return;
    const claims = {
      aud: party.client.publicId,
      sub,
      sid,
      jti: randomUUID(),
      events: { [EVENT]: {} },
    };
    const token = await this.jwt.sign(party.organization, 'logout+jwt', claims, TOKEN_LIFE_SECONDS);
    try {
      const { status } = await this.outbound.send({
        url,
        method: 'POST',
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
        body: `logout_token=${token}`,
        maxResponseBytes: 1024,
        signal,
      });
      if (status >= 300) throw new Error(`The client answered ${status}`);
    } catch (err) {
      if (!(err instanceof ForbiddenAddressError)) throw err;
      this.logger.warn({ err, client_id: party.client.publicId }, 'Back-channel logout not sent');
    }
  }

  private async enqueue(tx: Transaction, sessionIds: string[], reason: string): Promise<void> {
    if (reason === REVOKED_BY_CLIENT) return;
    for (const notice of await tx.rows<Notice>(WHOM_TO_TELL, [sessionIds])) {
      await this.outbox.add(tx, this, notice, { lane: notice.clientId });
    }
  }
}
