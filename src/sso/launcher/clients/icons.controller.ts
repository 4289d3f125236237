import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { allow, Route } from '../../../core/routing/index.js';
import { ICONS_PATH } from './icon.entity.js';
import { IconsService } from './icons.service.js';

@Controller(ICONS_PATH)
export class IconsController {
  constructor(private readonly icons: IconsService) {}

  @Get(':name')
  @Route({ summary: "An SSO client's icon", access: allow.deploymentPublic, hidden: true })
  async read(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const { mediaType, bytes } = await this.icons.get(name);
    reply.header('cache-control', 'public, max-age=31536000, immutable');
    reply.type(mediaType).send(bytes);
  }
}
