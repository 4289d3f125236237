import type { AsyncLocalStorage } from 'node:async_hooks';
import {
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { traceparentOf } from '../request-id.js';
import { isProbe } from '../route.js';

/**
 * One span for each request, by Fastify's hooks, which hot routes pass too. It names the route's
 * pattern, and holds nothing of the URL, the headers or the body, for any of them may hold a token.
 */
export function traceRequests(
  fastify: FastifyInstance,
  tracer: Tracer,
  current: AsyncLocalStorage<Span>,
): void {
  const spans = new WeakMap<FastifyRequest, Span>();
  fastify.addHook('onRequest', (request, reply, done) => {
    const { url: route } = request.routeOptions;
    if (isProbe(route)) return done();
    const caller = traceparentOf(request);
    const span = tracer.startSpan(
      route ? `${request.method} ${route}` : request.method,
      {
        kind: SpanKind.SERVER,
        attributes: {
          'http.request.method': request.method,
          'http.route': route,
          'doorwell.request_id': request.id,
        },
      },
      caller ? trace.setSpanContext(ROOT_CONTEXT, { ...caller, isRemote: true }) : ROOT_CONTEXT,
    );
    request.trace = span.spanContext();
    spans.set(request, span);
    // Unlike `onResponse`, this also comes when the client has left.
    reply.raw.once('close', () => end(span, reply));
    done();
  });
  // Not in `onRequest`, because reading a body loses the context.
  fastify.addHook('preHandler', (request, _, done) => {
    const span = spans.get(request);
    if (span) current.run(span, done);
    else done();
  });
}

function end(span: Span, { raw, request, statusCode }: FastifyReply): void {
  span.setAttributes({
    'http.response.status_code': raw.headersSent ? statusCode : undefined,
    'doorwell.error_code': request.refusal?.code,
  });
  if (statusCode >= 500)
    span.setAttribute('error.type', String(statusCode)).setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}
