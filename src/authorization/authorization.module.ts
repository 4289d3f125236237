import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { ApiPowers } from './api-powers.js';
import { Assignments } from './assignments/assignments.js';
import { UserRolesController } from './assignments/user-roles.controller.js';
import { ChecksController } from './checks/checks.controller.js';
import { Checks } from './checks/checks.js';
import { Operators } from './operators/operators.js';
import { RolesController } from './roles/roles.controller.js';
import { Roles } from './roles/roles.js';
import { Subjects } from './subjects.js';

@Module({
  imports: [EventsModule, TenancyModule],
  controllers: [RolesController, UserRolesController, ChecksController],
  providers: [ApiPowers, Assignments, Checks, Operators, Roles, Subjects],
  exports: [ApiPowers, Assignments, Checks, Operators, Roles, Subjects],
})
export class AuthorizationModule {}
