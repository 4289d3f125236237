import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Organization } from '../../../core/tenancy/index.js';
import type { RelyingParty } from '../../../identity/clients/index.js';
import { isWrite } from '../../../platform/index.js';
import type { Decision } from '../consent/decision.js';
import { Parameters } from '../protocol/parameters.js';
import type { AuthorizationRequest } from './authorization-request.js';
import { ContinuationsService } from './continuations.service.js';
import { InteractionService, type InteractionStep } from './interaction.service.js';
import { PushedRequestsService } from './pushed-requests.service.js';
import { RequestReader } from './request-reader.js';
import { Responder } from './responder.js';

/** The authorization endpoint (RFC 6749 §4.1.1, OpenID Connect Core §3.1.2). */
@Injectable()
export class BrowserAuthorizationService {
  constructor(
    private readonly reader: RequestReader,
    private readonly pushedRequests: PushedRequestsService,
    private readonly continuations: ContinuationsService,
    private readonly interaction: InteractionService,
    private readonly responder: Responder,
  ) {}

  async start(http: FastifyRequest, reply: FastifyReply): Promise<void> {
    // The session's cookie comes neither to an alias nor with another site's POST.
    const seesSession = http.organization !== undefined && !isWrite(http);
    const sent = Parameters.of(http);
    const party = await this.reader.client(http, sent);
    const pushed = await this.pushedRequests.spend(party, sent);
    const askedAt = Date.now();

    await this.withRequest(reply, party, pushed ?? sent, async (request) => {
      // A `request_uri` is spent, so no page may stay on its address, to fail when it is reloaded.
      if (seesSession && !pushed)
        return this.interaction.advance({ http, reply, request, askedAt });
      reply.redirect(
        this.continuations.path(party.organization, { raw: request.raw, askedAt }),
        303,
      );
    });
  }

  resume(
    http: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
    decision?: Decision,
  ): Promise<void> {
    return this.withContinuation(http, reply, organization, (step) =>
      this.interaction.advance({ ...step, decision }),
    );
  }

  chooseWorkspace(
    http: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
  ): Promise<void> {
    return this.withContinuation(http, reply, organization, (step) =>
      this.interaction.chooseWorkspace(step),
    );
  }

  private async withContinuation(
    http: FastifyRequest,
    reply: FastifyReply,
    organization: Organization,
    work: (step: InteractionStep) => Promise<void>,
  ): Promise<void> {
    const { raw, askedAt, choice } = this.continuations.open(
      organization,
      Parameters.of(http).required('request'),
    );
    const parameters = new Parameters(raw);
    const party = await this.reader.client(http, parameters);
    await this.withRequest(reply, party, parameters, (request) =>
      work({ http, reply, request, askedAt, choice }),
    );
  }

  /** From the moment that the redirect URI is trusted, errors go to the client. */
  private async withRequest(
    reply: FastifyReply,
    party: RelyingParty,
    parameters: Parameters,
    work: (request: AuthorizationRequest) => Promise<void>,
  ): Promise<void> {
    const address = this.reader.returnAddress(party, parameters);
    try {
      await work(await this.reader.read(address, parameters));
    } catch (error) {
      this.responder.refuse(reply, address, error);
    }
  }
}
