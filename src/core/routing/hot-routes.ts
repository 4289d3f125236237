import { type ExecutionContext, Injectable, type PipeTransform, type Type } from '@nestjs/common';
import {
  EXCEPTION_FILTERS_METADATA,
  GUARDS_METADATA,
  HEADERS_METADATA,
  INTERCEPTORS_METADATA,
  PARAMTYPES_METADATA,
  PIPES_METADATA,
  ROUTE_ARGS_METADATA,
} from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { FastifyInstance, RouteHandlerMethod } from 'fastify';
import { forbidden, InputPipe, replyOf, requestOf } from '../../platform/index.js';
import { type DeclaredRoute, RouteTable } from './route-table.js';

/** What a parameter's decorator recorded. */
interface Parameter {
  index: number;
  data?: unknown;
  pipes: PipeTransform[];
  factory?: (data: unknown, context: ExecutionContext) => unknown;
}

type Reader = (context: ExecutionContext) => unknown;

/** What Nest's dispatcher applies when a handler or its controller asks, and this one does not. */
const ENHANCERS = {
  guard: GUARDS_METADATA,
  pipe: PIPES_METADATA,
  interceptor: INTERCEPTORS_METADATA,
  filter: EXCEPTION_FILTERS_METADATA,
  header: HEADERS_METADATA,
};

/**
 * Calls the handlers of `hot` routes with the same guard, input rules and error filter as any
 * other, but past Nest's general dispatcher. That one keeps each request in a WeakMap, which V8
 * cannot collect while it is young, and so costs more than a whole permission check.
 */
@Injectable()
export class HotRoutes {
  constructor(
    http: HttpAdapterHost,
    table: RouteTable,
    private readonly application: ApplicationConfig,
  ) {
    http.httpAdapter.getInstance<FastifyInstance>().addHook('onRoute', (options) => {
      const declared = options.config?.route;
      const route =
        declared?.hot &&
        table.routes.find(({ spec, path }) => spec === declared && path === options.url);
      if (route) options.handler = this.dispatcherOf(route);
    });
  }

  private dispatcherOf(route: DeclaredRoute): RouteHandlerMethod {
    const { controller, handlerName, spec } = route;
    const handler = Reflect.get(controller, handlerName) as (...args: unknown[]) => unknown;
    const guards = this.application.getGlobalGuards();
    if (guards.length === 0) throw new Error(`${route.path} would have no guard`);
    const skipped = ownEnhancerOf(controller, handler) ?? globalEnhancerOf(this.application);
    if (skipped) throw new Error(`${route.path} is hot, and would skip its ${skipped}`);
    const readers = readersOf(route);
    return async (request, reply) => {
      const context = new ExecutionContextHost([request, reply]);
      for (const guard of guards) {
        if ((await guard.canActivate(context)) !== true) throw forbidden();
      }
      reply.status(spec.status ?? 200);
      return handler.apply(
        controller,
        readers.map((read) => read(context)),
      );
    };
  }
}

function ownEnhancerOf(controller: object, handler: object): string | undefined {
  return Object.entries(ENHANCERS).find(([, key]) =>
    [handler, controller.constructor].some((target) => Reflect.hasMetadata(key, target)),
  )?.[0];
}

function globalEnhancerOf(application: ApplicationConfig): string | undefined {
  return Object.entries({
    'global pipe': application.getGlobalPipes().filter((pipe) => !(pipe instanceof InputPipe)),
    'global interceptor': application.getGlobalInterceptors(),
    'request-scoped guard': application.getGlobalRequestGuards(),
    'request-scoped pipe': application.getGlobalRequestPipes(),
    'request-scoped interceptor': application.getGlobalRequestInterceptors(),
  }).find(([, enhancers]) => enhancers.length > 0)?.[0];
}

function readersOf({ controller, handlerName, path }: DeclaredRoute): Reader[] {
  const types = Reflect.getMetadata(PARAMTYPES_METADATA, controller, handlerName) as Type[];
  const parameters = Reflect.getMetadata(
    ROUTE_ARGS_METADATA,
    controller.constructor,
    handlerName,
  ) as Record<string, Parameter>;
  return Object.entries(parameters)
    .sort(([, one], [, other]) => one.index - other.index)
    .map(([key, parameter]) => {
      const isPlain = parameter.data === undefined && parameter.pipes.length === 0;
      const reader = isPlain && readerOf(parseInt(key), parameter, types[parameter.index]);
      if (!reader) throw new Error(`${path} is hot, and takes a parameter that only Nest can fill`);
      return reader;
    });
}

function readerOf(
  kind: RouteParamtypes,
  { factory }: Parameter,
  metatype?: Type,
): Reader | undefined {
  if (factory) return (context) => factory(undefined, context);
  const pipe = new InputPipe();
  switch (kind) {
    case RouteParamtypes.REQUEST:
      return requestOf;
    case RouteParamtypes.RESPONSE:
      return replyOf;
    case RouteParamtypes.BODY:
      return (context) => pipe.transform(requestOf(context).body, { type: 'body', metatype });
    case RouteParamtypes.QUERY:
      return (context) => pipe.transform(requestOf(context).query, { type: 'query', metatype });
    default:
      return undefined;
  }
}
