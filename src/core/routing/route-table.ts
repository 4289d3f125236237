import { Injectable, type OnModuleInit, RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { FASTIFY_ROUTE_CONFIG_METADATA } from '@nestjs/platform-fastify/constants.js';
import type { FastifyContextConfig } from 'fastify';
import type { RouteSpec } from './route.js';

export interface DeclaredRoute {
  method: string;
  path: string;
  spec: RouteSpec;
  controller: object;
  handlerName: string;
}

/** Every route with its declaration. A handler that has none stops the start. */
@Injectable()
export class RouteTable implements OnModuleInit {
  private found?: DeclaredRoute[];

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  /** It can be read once the controllers have been made. */
  get routes(): DeclaredRoute[] {
    return (this.found ??= this.discovery.getControllers().flatMap(({ instance }) => {
      const controller = instance as object;
      const names = this.scanner.getAllMethodNames(Object.getPrototypeOf(controller) as object);
      return names.flatMap((name) => routesOf(controller, name));
    }));
  }

  onModuleInit(): void {
    void this.routes;
  }
}

function routesOf(controller: object, handlerName: string): DeclaredRoute[] {
  const handler = Reflect.get(controller, handlerName) as object;
  const method = Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod | undefined;
  if (method === undefined) return [];
  const config = Reflect.getMetadata(FASTIFY_ROUTE_CONFIG_METADATA, handler) as
    FastifyContextConfig | undefined;
  const spec = config?.route;
  if (!spec) {
    const name = `${controller.constructor.name}.${handlerName}`;
    throw new Error(`${name} does not declare who may call it: add @Route()`);
  }
  return pathsOf(controller.constructor).flatMap((prefix) =>
    pathsOf(handler).map((suffix) => {
      const path = `/${`${prefix}/${suffix}`.split('/').filter(Boolean).join('/')}`;
      return { method: RequestMethod[method], path, spec, controller, handlerName };
    }),
  );
}

function pathsOf(target: object): string[] {
  return [Reflect.getMetadata(PATH_METADATA, target) as string | string[]].flat();
}
