import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import net from 'node:net';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { Settings, StartupError } from '../config/index.js';

@Injectable()
export class LifecycleService {
  draining = false;
  private adminListener?: net.Server;

  constructor(
    private readonly http: HttpAdapterHost,
    private readonly settings: Settings,
  ) {}

  /** In place of Nest's `listen`, which logs a failure that we explain ourselves. */
  async listen(): Promise<void> {
    const { host, port, adminHost, adminPort } = this.settings;
    await this.fastify.listen({ host, port }).catch(explain(`HOST ${host}, PORT ${port}`));
    if (!adminPort) return;
    // One HTTP server reads both ports' connections, so its timeouts and its draining hold for both.
    const listener = net.createServer({ allowHalfOpen: true, noDelay: true }, (socket) =>
      this.fastify.server.emit('connection', socket),
    );
    await once(listener.listen(adminPort, adminHost), 'listening').catch(
      explain(`ADMIN_HOST ${adminHost}, ADMIN_PORT ${adminPort}`),
    );
    this.adminListener = listener;
  }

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
    const adminClosed = this.adminListener && once(this.adminListener.close(), 'close');
    await Promise.all([fastify.close(), adminClosed]).finally(() => clearInterval(sweeper));
  }

  private get fastify(): FastifyInstance {
    return this.http.httpAdapter.getInstance<FastifyInstance>();
  }
}

function explain(address: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw error.syscall ? new StartupError(`Cannot listen on ${address}: ${error.code}`) : error;
  };
}
