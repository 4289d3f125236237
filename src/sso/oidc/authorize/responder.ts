import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { sendPage } from '../../../authentication/pages/index.js';
import { TenancyService } from '../../../core/tenancy/index.js';
import { clientPage } from '../protocol/client-access.service.js';
import { isOAuthError, oauthErrorFields } from '../protocol/errors.js';
import { withQuery } from '../protocol/parameters.js';
import { formPostPage } from '../views/index.js';
import type { ReturnAddress } from './authorization-request.js';

/** Sends the browser back to the client. */
@Injectable()
export class Responder {
  constructor(private readonly tenancy: TenancyService) {}

  /** With `iss`, against mix-up (RFC 9207), and by 303, so that no form is posted on (RFC 9700 §4.12). */
  send(reply: FastifyReply, address: ReturnAddress, result: Record<string, string>): void {
    const { party, redirectUri, state } = address;
    const iss = this.tenancy.issuer(party.organization);
    const parameters = { ...result, ...(state !== undefined && { state }), iss };
    if (address.isFormPost) {
      const context = clientPage(reply.request, party, address.uiLocales);
      sendPage(reply, formPostPage(context, { redirectUri, parameters }));
    } else {
      reply.redirect(withQuery(redirectUri, parameters), 303);
    }
  }

  /** RFC 6749 §4.1.2.1. What may not be sent to the client is thrown on, to be shown as a page. */
  refuse(reply: FastifyReply, address: ReturnAddress, error: unknown): void {
    if (!isOAuthError(error) || !mayRedirectUnasked(address)) throw error;
    reply.request.refusal = error;
    this.send(reply, address, oauthErrorFields(error));
  }
}

/**
 * Anyone can register a web site, and a bad request would then make us its open redirector
 * (RFC 9700 §4.11.2). Such a site is reached only from the consent page, which names it.
 */
function mayRedirectUnasked({ party, redirectUri }: ReturnAddress): boolean {
  return !party.client.selfRegistered || redirectUri.startsWith('http://'); // which is loopback
}
