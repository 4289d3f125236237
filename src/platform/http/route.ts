import { applyDecorators, HttpCode } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Access } from './access.js';
import type { Caller } from './caller.js';
import type { ApiError, ErrorKind } from './errors.js';
import { documentRoute } from './openapi.js';
import type { RateLimit, Throttle } from './rate-limiter.js';
import type { ReplyShape } from './replies.js';

export interface RouteSpec {
  summary: string;
  access: Access;
  /** Absent: the reply is a 204. */
  returns?: ReplyShape;
  status?: number;
  /** The route's own refusals. Those that follow from `access` are documented for it. */
  errors?: readonly ErrorKind[];
  /** Replaces the caller's general limit. With `in-handler`, the handler spends its own. */
  limit?: RateLimit | 'in-handler';
  /** A POST that only asks a question, so it does not count as a write. */
  readOnly?: boolean;
  /** Takes an HTML form's body as well as JSON. */
  form?: boolean;
  /** For callers that expect errors as a page, or in another protocol's form. */
  renderError?: (error: ApiError, request: FastifyRequest, reply: FastifyReply) => void;
  /** Pages and files stay out of the OpenAPI document. */
  hidden?: boolean;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    route?: RouteSpec;
  }
  interface FastifyRequest {
    caller: Caller;
    throttle: Throttle;
    refusal?: ApiError;
  }
}

/** Declares a route: who may call it and what it answers. The server does not start without it. */
export function Route(spec: RouteSpec): MethodDecorator {
  const status = spec.status ?? (spec.returns || spec.hidden ? 200 : 204);
  return applyDecorators(
    RouteConfig({ route: spec }),
    HttpCode(status),
    ...documentRoute(spec, status),
  );
}

export function routeOf(request: FastifyRequest): RouteSpec | undefined {
  return request.routeOptions.config?.route;
}

/** A parameter that the route's own path declares. */
export function pathParam(request: FastifyRequest, name: string): string {
  const value = (request.params as Record<string, string | undefined>)[name];
  if (value === undefined) throw new Error(`${request.routeOptions.url} has no :${name}`);
  return value;
}

/** A header's value, unless it is absent or empty. */
export function headerOf(request: FastifyRequest, name: string): string | undefined {
  const value = request.headers[name];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function isWrite(request: FastifyRequest): boolean {
  return request.method !== 'GET' && request.method !== 'HEAD';
}
