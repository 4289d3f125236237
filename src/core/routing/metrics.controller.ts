import { Controller, Get, type OnModuleInit, Optional, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  bearerOf,
  defineError,
  equalSecrets,
  MetricsService,
  notFound,
  Primary,
  Settings,
} from '../../platform/index.js';
import { allow } from './access.js';
import { Route } from './route.js';

const wrongToken = defineError(401, 'AUTH_TOKEN_INVALID', 'Send METRICS_TOKEN as the Bearer.');

@Controller()
export class MetricsController implements OnModuleInit {
  constructor(
    private readonly settings: Settings,
    private readonly metrics: MetricsService,
    @Optional() private readonly primary?: Primary,
  ) {}

  async onModuleInit(): Promise<void> {
    if (this.settings.metricsToken) await this.metrics.exposition();
  }

  // The guard would need the database, and a scrape has to work without it.
  @Get('metrics')
  @Route({ summary: 'Prometheus metrics', access: allow.anyone, hidden: true })
  async scrape(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { metricsToken } = this.settings;
    if (!metricsToken) throw notFound({ message: 'There is no such route.' });
    if (!equalSecrets(bearerOf(request) ?? '', metricsToken)) {
      reply.header('www-authenticate', 'Bearer');
      throw wrongToken();
    }
    const exposition = await this.metrics.exposition();
    const workers = await this.primary?.call('metrics');
    reply.type(exposition.contentType).send(await exposition.text(workers));
  }
}
