import { Module } from '@nestjs/common';
import { EventsModule } from '../../core/events/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { AllowedGroupsService } from './allowed-groups.service.js';
import { ClientSecretsService } from './client-secrets.service.js';
import { ClientsController, DashboardClientsController } from './clients.controller.js';
import { ClientsService } from './clients.service.js';
import { HomeClientsService } from './home-clients.service.js';
import { ClientSearchService } from './operator/client-search.service.js';
import { ClientSecretsController } from './operator/client-secrets.controller.js';
import { OperatorClientsController } from './operator/operator-clients.controller.js';
import { OperatorClientsService } from './operator/operator-clients.service.js';
import { RelyingPartiesService } from './relying-parties.service.js';

@Module({
  imports: [EventsModule, TenancyModule],
  controllers: [
    ClientsController,
    DashboardClientsController,
    OperatorClientsController,
    ClientSecretsController,
  ],
  providers: [
    AllowedGroupsService,
    ClientSearchService,
    ClientsService,
    ClientSecretsService,
    HomeClientsService,
    OperatorClientsService,
    RelyingPartiesService,
  ],
  exports: [ClientSearchService, ClientsService, ClientSecretsService, RelyingPartiesService],
})
export class ClientsModule {}
