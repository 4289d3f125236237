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
}

/** Every route with its declaration. A handler that has none stops the start. */
@Injectable()
export class RouteTable implements OnModuleInit {
  readonly routes: DeclaredRoute[] = [];

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  onModuleInit(): void {
    for (const { metatype: controller } of this.discovery.getControllers()) {
      if (!controller) continue;
      const handlers = controller.prototype as Record<string, object>;
      for (const name of this.scanner.getAllMethodNames(handlers)) {
        this.add(controller, handlers[name] as object, `${controller.name}.${name}`);
      }
    }
  }

  private add(controller: object, handler: object, name: string): void {
    const method = Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod | undefined;
    if (method === undefined) return;
    const config = Reflect.getMetadata(FASTIFY_ROUTE_CONFIG_METADATA, handler) as
      FastifyContextConfig | undefined;
    if (!config?.route) throw new Error(`${name} does not declare who may call it: add @Route()`);

    for (const prefix of pathsOf(controller)) {
      for (const suffix of pathsOf(handler)) {
        const path = `/${`${prefix}/${suffix}`.split('/').filter(Boolean).join('/')}`;
        this.routes.push({ method: RequestMethod[method], path, spec: config.route });
      }
    }
  }
}

function pathsOf(target: object): string[] {
  return [Reflect.getMetadata(PATH_METADATA, target) as string | string[]].flat();
}
