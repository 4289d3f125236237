import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { ClientSecrets } from './client-secrets.js';
import { ClientsController, DashboardClientsController } from './clients.controller.js';
import { Clients } from './clients.js';
import { HomeClients } from './home-clients.js';
import { ClientDirectory } from './operator/client-directory.js';
import { ClientSecretsController } from './operator/client-secrets.controller.js';
import { OperatorClientsController } from './operator/operator-clients.controller.js';
import { OperatorClients } from './operator/operator-clients.js';
import { RelyingParties } from './relying-parties.js';

@Module({
  imports: [EventsModule, TenancyModule],
  controllers: [
    ClientsController,
    DashboardClientsController,
    OperatorClientsController,
    ClientSecretsController,
  ],
  providers: [
    ClientDirectory,
    Clients,
    ClientSecrets,
    HomeClients,
    OperatorClients,
    RelyingParties,
  ],
  exports: [ClientDirectory, Clients, ClientSecrets, RelyingParties],
})
export class ClientsModule {}
