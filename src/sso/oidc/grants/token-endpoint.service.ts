import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { GRANT_TYPES, type GrantType } from '../../../identity/clients/index.js';
import { ClientAuthenticator } from '../client-authentication/client-authenticator.js';
import { unsupportedGrantType } from '../protocol/errors.js';
import { Parameters } from '../protocol/parameters.js';
import { requireGrantType } from '../protocol/privileges.js';
import type { GrantHandler } from './grant-handler.js';
import { GRANT_HANDLERS } from './grant-handlers.js';
import type { TokensView } from './token.dto.js';

/** RFC 6749 §3.2 */
@Injectable()
export class TokenEndpointService implements OnModuleInit {
  private handlers!: Record<GrantType, GrantHandler>;

  constructor(
    private readonly clients: ClientAuthenticator,
    private readonly modules: ModuleRef,
  ) {}

  onModuleInit(): void {
    const handlers = GRANT_TYPES.map((type) => [type, this.modules.get(GRANT_HANDLERS[type])]);
    this.handlers = Object.fromEntries(handlers) as Record<GrantType, GrantHandler>;
  }

  async exchange(request: FastifyRequest, reply: FastifyReply): Promise<TokensView> {
    reply.header('pragma', 'no-cache'); // §5.1; every reply has `Cache-Control: no-store`
    const grantType = grantTypeOf(Parameters.of(request));
    const caller = await this.clients.authenticate(request, reply);
    requireGrantType(caller.party, grantType);
    return this.handlers[grantType].exchange(caller);
  }
}

/** §5.2. The password grant is left out (RFC 9700 §2.4). */
function grantTypeOf(parameters: Parameters): GrantType {
  const sent = parameters.required('grant_type');
  const grantType = GRANT_TYPES.find((known) => known === sent);
  if (!grantType) throw unsupportedGrantType();
  return grantType;
}
