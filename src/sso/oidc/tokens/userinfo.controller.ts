import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import { ApiSecurity, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import type { Claims } from '../../../identity/signing-keys/index.js';
import { insufficientScope, invalidToken } from '../protocol/errors.js';
import { ALIAS, aliasPaths, AUTHENTICATED_ENDPOINT } from '../protocol/routes.js';
import { UserInfoService } from './user-info.service.js';

const USERINFO = {
  ...AUTHENTICATED_ENDPOINT,
  summary: "The claims that an access token's scopes open",
  errors: [invalidToken, insufficientScope],
  returns: {
    schema: { type: 'object', required: ['sub'], properties: { sub: { type: 'string' } } },
    models: [],
  },
};

@ApiTags('OpenID Connect')
@ApiSecurity('accessToken')
@Controller()
export class UserInfoController {
  constructor(private readonly userInfo: UserInfoService) {}

  @Get(':orgSlug/auth/userinfo')
  @Route(USERINFO)
  get(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Claims> {
    return this.userInfo.answer(request, reply);
  }

  @Post(':orgSlug/auth/userinfo')
  @Route(USERINFO)
  post(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Claims> {
    return this.userInfo.answer(request, reply);
  }

  @Get(aliasPaths('userinfo'))
  @Route({ ...USERINFO, ...ALIAS })
  getAlias(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Claims> {
    return this.userInfo.answer(request, reply);
  }

  @Post(aliasPaths('userinfo'))
  @Route({ ...USERINFO, ...ALIAS })
  postAlias(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Claims> {
    return this.userInfo.answer(request, reply);
  }
}
