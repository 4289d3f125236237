import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { ApiPowers } from './api-powers.js';
import { AssignmentDirectory } from './assignments/assignment-directory.js';
import { Assignments } from './assignments/assignments.js';
import { RoleAssignmentsController } from './assignments/role-assignments.controller.js';
import { UserRolesController } from './assignments/user-roles.controller.js';
import { AttributesController } from './attributes/attributes.controller.js';
import { Attributes } from './attributes/attributes.js';
import { ChecksController } from './checks/checks.controller.js';
import { Checks } from './checks/checks.js';
import {
  AccountRolesController,
  AssignableRolesController,
} from './operator-api/account-roles.controller.js';
import { AccountRoles } from './operator-api/account-roles.js';
import { OperatorRolesController } from './operator-api/operator-roles.controller.js';
import { PermissionsController } from './operator-api/permissions.controller.js';
import { Operators } from './operators/operators.js';
import { OrganizationEraser } from './organization-eraser.js';
import { PoliciesController } from './policies/policies.controller.js';
import { Policies } from './policies/policies.js';
import { Rulebooks } from './policies/rulebooks.js';
import { Impact } from './reviews/impact.js';
import { ReviewsController } from './reviews/reviews.controller.js';
import { WhoCan } from './reviews/who-can.js';
import { Permissions } from './roles/permissions.js';
import { RolesController } from './roles/roles.controller.js';
import { Roles } from './roles/roles.js';
import { SubjectEraser } from './subject-eraser.js';
import { Subjects } from './subjects.js';
import { TeamGrantsController } from './teams/team-grants.controller.js';
import { TeamMembers } from './teams/team-members.js';
import { TeamRoles } from './teams/team-roles.js';
import { TeamsController } from './teams/teams.controller.js';
import { Teams } from './teams/teams.js';

const EXPORTED = [
  AccountRoles,
  ApiPowers,
  Assignments,
  Attributes,
  Checks,
  Operators,
  Permissions,
  Roles,
  Subjects,
  Teams,
];

@Module({
  imports: [EventsModule, TenancyModule, UsersModule],
  controllers: [
    RolesController,
    UserRolesController,
    RoleAssignmentsController,
    TeamsController,
    TeamGrantsController,
    AttributesController,
    PoliciesController,
    ChecksController,
    ReviewsController,
    OperatorRolesController,
    PermissionsController,
    AccountRolesController,
    AssignableRolesController,
  ],
  providers: [
    ...EXPORTED,
    AssignmentDirectory,
    Impact,
    OrganizationEraser,
    Policies,
    Rulebooks,
    SubjectEraser,
    TeamMembers,
    TeamRoles,
    WhoCan,
  ],
  exports: EXPORTED,
})
export class AuthorizationModule {}
