import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  bare,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  Route,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { userNotFound } from '../../users/index.js';
import {
  alreadyAssigned,
  assignmentNotFound,
  limitReached,
  roleNotFound,
} from '../authorization.errors.js';
import { SubjectParam } from '../fields.js';
import {
  AssignmentView,
  assignmentView,
  AssignRoleInput,
  ScopeQuery,
  UserRolesView,
} from './assignment.dto.js';
import { Assignments } from './assignments.js';

const ASSIGN = allow.permission('roles:manage', { operator: 'role:assign' });

@ApiTags('Roles')
@Controller(`${TENANT_API}/users/:userId/roles`)
export class UserRolesController {
  constructor(private readonly assignments: Assignments) {}

  @Get()
  @Route({
    summary: "List a user's direct roles",
    access: allow.permission('roles:read', { operator: 'app:read', self: true }),
    returns: bare(UserRolesView),
  })
  async list(
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<UserRolesView> {
    const assigned = await this.assignments.list(tenant, subject, scope);
    return { data: assigned.map(assignmentView), user_id: subject, scope: scope ?? null };
  }

  @Post()
  @Route({
    summary: 'Assign a role',
    access: ASSIGN,
    status: 201,
    returns: data(AssignmentView),
    errors: [roleNotFound, userNotFound, alreadyAssigned, limitReached],
  })
  async assign(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
    @Body() input: AssignRoleInput,
  ): Promise<Data<AssignmentView>> {
    return { data: assignmentView(await this.assignments.assign(caller, tenant, subject, input)) };
  }

  @Delete(':roleId')
  @Route({
    summary: 'Take a role away: the global one, or that of one scope',
    access: ASSIGN,
    errors: [assignmentNotFound],
  })
  remove(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @SubjectParam() subject: string,
    @Param('roleId') roleId: string,
    @Query() { scope }: ScopeQuery,
  ): Promise<void> {
    return this.assignments.remove(caller, tenant, subject, roleId, scope ?? null);
  }
}
