import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { allow, Route } from '../../core/routing/index.js';
import { ASSETS, sendAsset } from './assets.js';

@Controller('assets')
export class AssetsController {
  @Get(':name')
  @Route({ summary: "The hosted pages' stylesheet and script", access: allow.anyone, hidden: true })
  read(@Param('name') name: string, @Res() reply: FastifyReply): void {
    sendAsset(reply, ASSETS, `/assets/${name}`);
  }
}
