import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../authorization/index.js';
import { ClientsModule } from '../clients/index.js';
import { CredentialsModule } from '../credentials/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { FirstOperator } from './first-operator.js';
import { FirstRun } from './first-run.js';
import { SetupController } from './setup.controller.js';

@Module({
  imports: [AuthorizationModule, ClientsModule, CredentialsModule, TenancyModule, UsersModule],
  controllers: [SetupController],
  providers: [FirstOperator, FirstRun],
})
export class BootstrapModule {}
