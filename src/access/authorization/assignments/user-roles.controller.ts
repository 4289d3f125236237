import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { bare, type Data, data } from '../../../platform/index.js';
import {
  alreadyAssigned,
  assignmentNotFound,
  limitReached,
  notAMember,
  roleNotFound,
} from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import { AssignRequestsService } from './assign-requests.service.js';
import {
  assignmentView,
  AssignmentView,
  AssignRoleInput,
  ROLE_TERMS,
  ScopeQuery,
  UserRolesView,
} from './assignment.dto.js';
import { AssignmentsService } from './assignments.service.js';

export const ASSIGN = allow.permission('roles:manage', { operator: 'role:assign' });

@ApiTags('Roles')
@Controller(`${TENANT_API}/users/:userId/roles`)
export class UserRolesController {
  constructor(
    private readonly assignments: AssignmentsService,
    private readonly requests: AssignRequestsService,
  ) {}

  @Get()
  @Route({
    summary: "List a user's direct roles",
    access: allow.permission('roles:read', { operator: 'app:read', self: true }),
    returns: bare(UserRolesView),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<UserRolesView> {
    const assigned = await this.assignments.list(appContext, subject, scope);
    return { data: assigned.map(assignmentView), user_id: subject, scope: scope ?? null };
  }

  @Post()
  @Route({
    summary: 'Assign a role',
    access: ASSIGN,
    narrowedBy: ROLE_TERMS,
    status: 201,
    returns: data(AssignmentView),
    errors: [roleNotFound, userNotFound, notAMember, alreadyAssigned, limitReached],
  })
  async assign(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Body() input: AssignRoleInput,
  ): Promise<Data<AssignmentView>> {
    return {
      data: assignmentView(await this.requests.assign(caller, appContext, subject, input)),
    };
  }

  @Delete(':roleId')
  @Route({
    summary: 'Take a role away: the global one, or that of one scope',
    access: ASSIGN,
    errors: [assignmentNotFound],
  })
  remove(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @SubjectParam() subject: string,
    @Param('roleId') roleId: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<void> {
    return this.assignments.remove(caller, appContext, subject, roleId, scope ?? null);
  }
}
