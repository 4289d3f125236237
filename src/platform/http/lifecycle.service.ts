import type { ServerResponse } from 'node:http';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';

@Injectable()
export class LifecycleService {
  draining = false;

  constructor(private readonly http: HttpAdapterHost) {}

  /**
   * Serves on, but sends traffic away: `/ready` fails, and each reply ends its connection. Only a
   * reply can end one safely, because a request may already be on its way down an idle one.
   */
  announceShutdown(): void {
    this.draining = true;
    this.fastify.server.prependListener('request', (_, response: ServerResponse) =>
      response.setHeader('connection', 'close'),
    );
  }

  /** Takes no new connections, and resolves when every request in flight has been answered. */
  async drain(): Promise<void> {
    this.draining = true;
    const { fastify } = this;
    // Closing ends the connections that are idle now; the busy ones would stay open afterwards.
    const sweeper = setInterval(() => fastify.server.closeIdleConnections(), 50);
    await fastify.close().finally(() => clearInterval(sweeper));
  }

  private get fastify(): FastifyInstance {
    return this.http.httpAdapter.getInstance<FastifyInstance>();
  }
}
