import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { goTo } from '../../../authentication/sign-in/index.js';
import { allow, Route } from '../../../core/routing/index.js';
import { SLUG, TenancyService } from '../../../core/tenancy/index.js';
import { notFound } from '../../../platform/index.js';
import { appsPath } from './paths.js';

@Controller()
export class HomeController {
  constructor(private readonly tenancy: TenancyService) {}

  /** It matches every unknown address of one segment, and answers those as if it had not. */
  @Get(':slug')
  @Route({
    summary: "An organization's own address, which leads to its launcher",
    access: allow.deploymentPublic,
    hidden: true,
  })
  async show(@Param('slug') slug: string, @Res() reply: FastifyReply): Promise<void> {
    const organization = SLUG.test(slug) && (await this.tenancy.organization(slug));
    if (!organization || !this.tenancy.isServed(reply.request, organization))
      throw notFound({ message: 'There is no such route.' });
    goTo({ reply }, organization.isAdmin ? '/dashboard' : appsPath(organization));
  }
}
