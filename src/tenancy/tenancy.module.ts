import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { ApplicationsController } from './applications/applications.controller.js';
import { Applications } from './applications/applications.js';
import { AuditRetention } from './configuration/audit-retention.js';
import { Configuration } from './configuration/configuration.js';
import { OrganizationsController } from './organizations/organizations.controller.js';
import { Organizations } from './organizations/organizations.js';
import { Tenants } from './tenants.js';

@Module({
  imports: [EventsModule],
  controllers: [OrganizationsController, ApplicationsController],
  providers: [Applications, AuditRetention, Configuration, Organizations, Tenants],
  exports: [Applications, Configuration, Organizations, Tenants],
})
export class TenancyModule {}
