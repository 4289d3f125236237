import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { allow, Route } from '../../core/routing/index.js';
import { Settings } from '../../platform/index.js';

const FILE = { access: allow.anyone, hidden: true };

/** In production these tell the public nothing about what runs here. */
@Controller()
export class RootController {
  constructor(private readonly settings: Settings) {}

  @Get()
  @Route({ ...FILE, summary: 'The front page' })
  front(@Res() reply: FastifyReply): void {
    const { adminPort, production } = this.settings;
    const leadsOn = adminPort
      ? this.settings.listenerOf(reply.request).servesOperators
      : !production;
    if (leadsOn) reply.redirect('/dashboard', 302);
    else reply.status(204).send();
  }

  @Get('robots.txt')
  @Route({ ...FILE, summary: 'Keeps crawlers out' })
  robots(): string {
    return 'User-agent: *\nDisallow: /\n';
  }

  @Get('favicon.ico')
  @Route({ ...FILE, summary: 'No icon', status: 204 })
  favicon(): void {}
}
