import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { ClientSecrets } from './client-secrets.js';
import { ClientsController, DashboardClientsController } from './clients.controller.js';
import { Clients } from './clients.js';
import { HomeClients } from './home-clients.js';
import { RelyingParties } from './relying-parties.js';

@Module({
  imports: [EventsModule, TenancyModule],
  controllers: [ClientsController, DashboardClientsController],
  providers: [Clients, ClientSecrets, HomeClients, RelyingParties],
  exports: [Clients, ClientSecrets, RelyingParties],
})
export class ClientsModule {}
