import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';

@Injectable()
export class Lifecycle {
  draining = false;

  constructor(private readonly http: HttpAdapterHost) {}

  /** Takes no new connections, and resolves when every request in flight has been answered. */
  async drain(): Promise<void> {
    this.draining = true;
    const fastify = this.http.httpAdapter.getInstance<FastifyInstance>();
    // Closing ends the connections that are idle now; the busy ones would stay open afterwards.
    const sweeper = setInterval(() => fastify.server.closeIdleConnections(), 50);
    await fastify.close().finally(() => clearInterval(sweeper));
  }
}
