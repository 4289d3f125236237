import { Injectable } from '@nestjs/common';
import type { RelyingParty } from '../../../identity/clients/index.js';
import { isNameOf, type Traces, User, UserHooks } from '../../../identity/users/index.js';
import {
  Database,
  hashToken,
  HousekeepingService,
  Integer,
  randomToken,
  Text,
  Transaction,
} from '../../../platform/index.js';
import type { ClientRequest } from '../client-authentication/client-authenticator.js';
import { invalidRequest, invalidRequestUri } from '../protocol/errors.js';
import { Parameters } from '../protocol/parameters.js';
import { secondsFromNow } from '../protocol/time.js';
import { ContinuationsService } from './continuations.service.js';
import { PushedRequest } from './pushed-request.entity.js';
import { RequestReader } from './request-reader.js';

const URI_PREFIX = 'urn:ietf:params:oauth:request_uri:';
const LIFE_SECONDS = 60;

export class PushedRequestView {
  @Text() request_uri!: string;
  @Integer() expires_in!: number;
}

/** RFC 9126 */
@Injectable()
export class PushedRequestsService {
  constructor(
    private readonly database: Database,
    private readonly reader: RequestReader,
    private readonly continuations: ContinuationsService,
    hooks: UserHooks,
    housekeeping: HousekeepingService,
  ) {
    hooks.register({ purge: (tx, user, traces) => this.purge(tx, user, traces) });
    housekeeping.expire('pushed_requests', 'expires_at < now()');
  }

  /** §2.1 */
  async push({ party, parameters }: ClientRequest): Promise<PushedRequestView> {
    if (parameters.get('request_uri'))
      throw invalidRequest({ message: 'request_uri must not be pushed.' });
    const { raw } = await this.reader.read(
      this.reader.returnAddress(party, parameters),
      parameters,
    );
    const continuation = { raw: { ...raw, client_id: party.client.publicId }, askedAt: Date.now() };
    const uri = URI_PREFIX + randomToken();
    await this.database.insert(PushedRequest, {
      uriHash: hashToken(uri),
      clientId: party.client.id,
      parameters: this.continuations.seal(party.organization, continuation),
      expiresAt: secondsFromNow(LIFE_SECONDS),
    });
    return { request_uri: uri, expires_in: LIFE_SECONDS };
  }

  /**
   * §4: a `request_uri` works once, for its own client, and nothing that comes beside it counts.
   * @returns nothing if the request names no pushed one
   */
  async spend(
    { client, organization }: RelyingParty,
    parameters: Parameters,
  ): Promise<Parameters | undefined> {
    const uri = parameters.get('request_uri');
    if (!uri?.startsWith(URI_PREFIX)) return undefined;
    const pushed = await this.database.row<{ parameters: string }>(
      `DELETE FROM pushed_requests WHERE uri_hash = $1 AND client_id = $2 AND expires_at > now()
       RETURNING parameters`,
      [hashToken(uri), client.id],
    );
    if (!pushed) throw invalidRequestUri();
    return new Parameters(this.continuations.open(organization, pushed.parameters).raw);
  }

  private async purge(
    tx: Transaction,
    { organizationId: id }: User,
    traces: Traces,
  ): Promise<void> {
    const requests = await tx.rows<{ hash: string; sealed: string }>(
      `SELECT uri_hash AS hash, parameters AS sealed
       FROM pushed_requests JOIN clients ON clients.id = client_id WHERE organization_id = $1`,
      [id],
    );
    const hintIn = (sealed: string): string | undefined =>
      new Parameters(this.continuations.open({ id }, sealed).raw).get('login_hint');
    const hashes = requests
      .filter(({ sealed }) => isNameOf(traces, hintIn(sealed)))
      .map(({ hash }) => hash);
    await tx.execute('DELETE FROM pushed_requests WHERE uri_hash = ANY ($1)', [hashes]);
  }
}
