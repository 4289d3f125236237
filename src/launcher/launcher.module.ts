import { Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { IconsController } from './clients/icons.controller.js';
import { Icons } from './clients/icons.js';
import { SsoSecrets } from './clients/sso-secrets.js';
import { SsoClientExportController } from './operator/export.controller.js';
import { confineMultipartTo } from './operator/multipart.js';
import { SsoClientLists } from './operator/sso-client-lists.js';
import { SSO_CLIENTS_PATH, SsoClientsController } from './operator/sso-clients.controller.js';
import { SsoClients } from './operator/sso-clients.js';

@Module({
  imports: [EventsModule, TenancyModule],
  controllers: [IconsController, SsoClientExportController, SsoClientsController],
  providers: [Icons, SsoClientLists, SsoClients, SsoSecrets],
})
export class LauncherModule {
  constructor({ httpAdapter }: HttpAdapterHost) {
    // Commands that serve no HTTP load this module too.
    if (httpAdapter)
      confineMultipartTo(SSO_CLIENTS_PATH, httpAdapter.getInstance<FastifyInstance>());
  }
}
