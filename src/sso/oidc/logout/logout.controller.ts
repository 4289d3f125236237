import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { ALIAS, aliasPaths, PAGE } from '../protocol/routes.js';
import { LogoutService } from './logout.service.js';

const LOGOUT = { ...PAGE, summary: "End the browser's session" };

@Controller()
export class LogoutController {
  constructor(private readonly logout: LogoutService) {}

  @Get(':orgSlug/auth/end_session')
  @Route(LOGOUT)
  get(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.logout.start(request, reply);
  }

  @Post(':orgSlug/auth/end_session')
  @Route(LOGOUT)
  post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.logout.start(request, reply);
  }

  @Get(aliasPaths('logout'))
  @Route({ ...LOGOUT, ...ALIAS })
  getAlias(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.logout.start(request, reply);
  }

  @Post(aliasPaths('logout'))
  @Route({ ...LOGOUT, ...ALIAS })
  postAlias(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.logout.start(request, reply);
  }

  @Post(':orgSlug/auth/end_session/confirm')
  @Route({ ...PAGE, summary: 'Confirm or cancel a logout' })
  confirm(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.logout.confirm(request, reply);
  }
}
