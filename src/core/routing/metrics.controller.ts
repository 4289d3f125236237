import { Controller, Get, type OnModuleInit, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Registry } from 'prom-client';
import {
  bearerOf,
  defineError,
  equalSecrets,
  loadRegistry,
  MetricsService,
  notFound,
  Settings,
} from '../../platform/index.js';
import { allow } from './access.js';
import { Route } from './route.js';

const wrongToken = defineError(401, 'AUTH_TOKEN_INVALID', 'Send METRICS_TOKEN as the Bearer.');

@Controller()
export class MetricsController implements OnModuleInit {
  private registry?: Registry;

  constructor(
    private readonly settings: Settings,
    private readonly metrics: MetricsService,
  ) {}

  async onModuleInit(): Promise<void> {
    if (this.settings.metricsToken) this.registry = await loadRegistry(this.metrics.all);
  }

  // The guard would need the database, and a scrape has to work without it.
  @Get('metrics')
  @Route({ summary: 'Prometheus metrics', access: allow.anyone, hidden: true })
  async scrape(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { metricsToken } = this.settings;
    if (!this.registry || !metricsToken) throw notFound({ message: 'There is no such route.' });
    if (!equalSecrets(bearerOf(request) ?? '', metricsToken)) {
      reply.header('www-authenticate', 'Bearer');
      throw wrongToken();
    }
    reply.type(this.registry.contentType).send(await this.registry.metrics());
  }
}
