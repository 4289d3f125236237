import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { allow, notFound, Route } from '../platform/index.js';
import { ASSETS } from './assets.js';

@Controller('assets')
export class AssetsController {
  @Get(':name')
  @Route({ summary: "The hosted pages' stylesheet and script", access: allow.anyone, hidden: true })
  read(@Param('name') name: string, @Res() reply: FastifyReply): void {
    const asset = ASSETS.find(({ path }) => path === `/assets/${name}`);
    if (!asset) throw notFound();
    reply.header('cache-control', 'public, max-age=31536000, immutable');
    reply.type(asset.contentType).send(asset.body);
  }
}
