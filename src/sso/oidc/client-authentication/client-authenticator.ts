import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RATE_LIMITS } from '../../../core/tenancy/index.js';
import { RelyingPartiesService, type RelyingParty } from '../../../identity/clients/index.js';
import { allowOrigins } from '../protocol/cors.js';
import { invalidClient } from '../protocol/errors.js';
import { IssuersService } from '../protocol/issuers.service.js';
import { Parameters } from '../protocol/parameters.js';
import { ClientAssertionsService } from './client-assertions.service.js';
import { type Credentials, credentialsOf } from './credentials.js';

/** A request whose client has proved itself, as far as its type can. */
export interface ClientRequest {
  request: FastifyRequest;
  party: RelyingParty;
  parameters: Parameters;
}

/** RFC 6749 §2.3 */
@Injectable()
export class ClientAuthenticator {
  constructor(
    private readonly issuers: IssuersService,
    private readonly parties: RelyingPartiesService,
    private readonly assertions: ClientAssertionsService,
  ) {}

  /** @param corsReply given at the endpoints that the client's own pages may call */
  async authenticate(request: FastifyRequest, corsReply?: FastifyReply): Promise<ClientRequest> {
    const parameters = Parameters.of(request);
    const credentials = credentialsOf(request, parameters);
    const party = await this.issuers.client(request, credentials.clientId);
    if (corsReply) allowOrigins(request, corsReply, party?.client.origins ?? []);

    const reason = party ? await this.objectionTo(credentials, party, request) : 'unknown client';
    if (!party || reason) {
      await request.throttle.spendPerAddress(RATE_LIMITS.client_auth_failures);
      throw invalidClient({ reason });
    }
    // Anyone can speak as a public client.
    if (party.client.type === 'public')
      await request.throttle.spendPerAddress(RATE_LIMITS.unauthenticated);
    return { request, party, parameters };
  }

  private async objectionTo(
    { secrets, assertion }: Credentials,
    party: RelyingParty,
    { url }: FastifyRequest,
  ): Promise<string | undefined> {
    switch (party.client.authMethod) {
      case 'none':
        return secrets.length > 0 || assertion ? 'a public client has no credentials' : undefined;
      case 'private_key_jwt':
        return assertion ? this.assertions.objectionTo(assertion, party, url) : 'no assertion';
      case 'client_secret_basic':
      case 'client_secret_post':
        for (const secret of secrets) {
          if (await this.parties.verifySecret(party.client, secret)) return undefined;
        }
        return secrets.length > 0 ? 'wrong secret' : 'no secret';
    }
  }
}
