import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ChangeFeed, isUuid, Settings } from '../../platform/index.js';
import { OPERATOR_API } from './app-context.js';
import { TenancyService } from './tenancy.service.js';

const PREFLIGHT = {
  'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
  'access-control-max-age': '600',
};

const EXPOSED =
  'Retry-After, X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset, X-Request-Id';

/**
 * Lets an application's `allowed_origins` call its tenant API, and `ADMIN_CORS_ORIGINS` the
 * operator API. Credentials are never allowed, so no other origin can use the dashboard's cookie.
 */
@Injectable()
export class Cors {
  constructor(
    http: HttpAdapterHost,
    private readonly changes: ChangeFeed,
    private readonly tenancy: TenancyService,
    private readonly settings: Settings,
  ) {
    // A hook and not the guard, because a page must be able to read a refusal of its body too.
    http.httpAdapter.getInstance<FastifyInstance>().addHook('onRequest', (request, reply, done) => {
      const { origin } = request.headers;
      if (!origin) return done();
      this.answer(request, reply, origin).then((answered) => answered || done(), done);
    });
  }

  private async answer(
    request: FastifyRequest,
    reply: FastifyReply,
    origin: string,
  ): Promise<boolean> {
    const allowed = await this.originsFor(request);
    if (!allowed) return false;
    const isPreflight = request.method === 'OPTIONS';
    reply.header('vary', 'Origin');
    if (allowed.includes(origin)) {
      reply.headers({
        'access-control-allow-origin': origin,
        'access-control-expose-headers': EXPOSED,
      });
      const wanted = request.headers['access-control-request-headers'] ?? '';
      if (isPreflight) reply.headers({ ...PREFLIGHT, 'access-control-allow-headers': wanted });
    }
    if (isPreflight) reply.status(204).send();
    return isPreflight;
  }

  /** @returns nothing for a path that is neither API's */
  private async originsFor(request: FastifyRequest): Promise<readonly string[] | undefined> {
    const { url } = request;
    const { servesOperators } = this.settings.listenerOf(request);
    const ofOperators = servesOperators ? this.settings.adminCorsOrigins : undefined;
    if (url.startsWith(`/${OPERATOR_API}/`)) return ofOperators;
    const id = /^\/api\/v1\/applications\/([^/]+)\//.exec(url)?.[1];
    if (!isUuid(id)) return undefined;
    await this.changes.catchUp();
    const appContext = await this.tenancy.application(id.toLowerCase());
    return [...(appContext?.settings.allowed_origins ?? []), ...(ofOperators ?? [])];
  }
}
