import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEVICE_CODE_GRANT, GRANT_TYPES, type GrantType } from '../../../identity/clients/index.js';
import {
  ClientAuthenticator,
  type ClientRequest,
} from '../client-authentication/client-authenticator.js';
import { unsupportedGrantType } from '../protocol/errors.js';
import { Parameters } from '../protocol/parameters.js';
import { choose, requireGrantType } from '../protocol/privileges.js';
import { OAuthAccessTokensService } from '../tokens/oauth-access-tokens.service.js';
import { AuthorizationCodeGrant } from './authorization-code.grant.js';
import { DeviceCodeGrant } from './device-code.grant.js';
import { RefreshTokenGrant } from './refresh-token.grant.js';
import type { TokensView } from './token.dto.js';

/** RFC 6749 §3.2 */
@Injectable()
export class TokenEndpointService {
  constructor(
    private readonly clients: ClientAuthenticator,
    private readonly codeGrant: AuthorizationCodeGrant,
    private readonly refreshGrant: RefreshTokenGrant,
    private readonly deviceGrant: DeviceCodeGrant,
    private readonly accessTokens: OAuthAccessTokensService,
  ) {}

  async exchange(request: FastifyRequest, reply: FastifyReply): Promise<TokensView> {
    reply.header('pragma', 'no-cache'); // §5.1; every reply has `Cache-Control: no-store`
    const grantType = grantTypeOf(Parameters.of(request));
    const caller = await this.clients.authenticate(request, reply);
    requireGrantType(caller.party, grantType);
    switch (grantType) {
      case 'authorization_code':
        return this.codeGrant.exchange(caller);
      case 'refresh_token':
        return this.refreshGrant.exchange(caller);
      case DEVICE_CODE_GRANT:
        return this.deviceGrant.exchange(caller);
      case 'client_credentials':
        return this.machineToken(caller);
    }
  }

  /** §4.4. Nothing is stored, and everything that it reads is in memory. */
  private machineToken({ party, parameters }: ClientRequest): Promise<TokensView> {
    const scopes = party.client.machineScopes;
    const offered = { scopes, resources: party.resources };
    return this.accessTokens.issue(party, choose(parameters, offered, { scopes, resources: [] }));
  }
}

/** §5.2. The password grant is left out (RFC 9700 §2.4). */
function grantTypeOf(parameters: Parameters): GrantType {
  const sent = parameters.required('grant_type');
  const grantType = GRANT_TYPES.find((known) => known === sent);
  if (!grantType) throw unsupportedGrantType();
  return grantType;
}
