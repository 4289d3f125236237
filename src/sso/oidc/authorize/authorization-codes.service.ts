import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { GrantsService } from '../../../authentication/sessions/index.js';
import { EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { ConfigurationService } from '../../../core/tenancy/index.js';
import { Database, hashToken, randomToken, type Transaction } from '../../../platform/index.js';
import { ConsentsService } from '../consent/consents.service.js';
import { type Admitted, authorizedEvent } from '../protocol/client-access.service.js';
import { loginRequired } from '../protocol/errors.js';
import { secondsFromNow } from '../protocol/time.js';
import { AuthorizationCode } from './authorization-code.entity.js';
import type { AuthorizationRequest } from './authorization-request.js';

@Injectable()
export class AuthorizationCodesService {
  constructor(
    private readonly database: Database,
    private readonly configuration: ConfigurationService,
    private readonly grants: GrantsService,
    private readonly consents: ConsentsService,
    private readonly events: EventsService,
  ) {}

  /** RFC 6749 §4.1.2. A code expires with the unclaimed grant that it stands for. */
  async issue(
    visitor: Actor,
    request: AuthorizationRequest,
    { user, session }: Admitted,
    { withConsent, workspaceId }: { withConsent: boolean; workspaceId: string | null },
  ): Promise<string> {
    const { party, redirectUri, codeChallenge, nonce } = request;
    const expiresAt = secondsFromNow((await this.configuration.current()).authorization_code_ttl);
    const code = randomToken();
    await this.database.transaction(async (tx) => {
      const grant = await this.grants.open(
        tx,
        session,
        party.client,
        { ...request, workspaceId },
        expiresAt,
      );
      if (!grant) throw loginRequired();
      const isRedirectUriImplied = !request.raw.redirect_uri;
      const terms = { grantId: grant.id, redirectUri, isRedirectUriImplied, codeChallenge, nonce };
      await tx.insert(AuthorizationCode, { ...terms, codeHash: hashToken(code) });
      if (withConsent) await this.consents.record(tx, visitor, party, user, request);
      await this.events.record(
        tx,
        { ...visitor, id: user.id },
        authorizedEvent(party, user, request),
      );
    });
    return code;
  }

  find(code: string): Promise<AuthorizationCode | null> {
    return this.database.manager.findOneBy(AuthorizationCode, { codeHash: hashToken(code) });
  }

  /** @returns false if it was spent before */
  async spend(tx: Transaction, { codeHash }: AuthorizationCode): Promise<boolean> {
    const unspent = { codeHash, spentAt: IsNull() };
    const { affected } = await tx.manager.update(AuthorizationCode, unspent, {
      spentAt: new Date(),
    });
    return affected === 1;
  }
}
