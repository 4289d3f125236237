import { Body, Controller, Delete, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  invalidField,
  type Paged,
  pageOf,
  PublicUrl,
  Route,
  toPage,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { AssignmentDirectory } from './assignment-directory.js';
import {
  AssignmentFilter,
  AssignmentListQuery,
  DeletedCountView,
  ListedAssignmentView,
  listedAssignmentView,
} from './assignment.dto.js';
import { Assignments } from './assignments.js';

@ApiTags('Roles')
@Controller(`${TENANT_API}/role-assignments`)
export class RoleAssignmentsController {
  constructor(
    private readonly directory: AssignmentDirectory,
    private readonly assignments: Assignments,
  ) {}

  @Get()
  @Route({
    summary: 'List direct assignments, such as the members of one workspace',
    access: allow.permission('roles:read', { operator: 'app:read' }),
    returns: pageOf(ListedAssignmentView),
  })
  async list(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Query() query: AssignmentListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ListedAssignmentView>> {
    return toPage(await this.directory.list(caller, tenant, query), url, listedAssignmentView);
  }

  @Delete()
  @Route({
    summary: 'Remove the direct assignments of one scope, named in the query or the body',
    access: allow.permission('roles:manage', { operator: 'role:assign' }),
    returns: data(DeletedCountView),
  })
  async removeAll(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Query() query: AssignmentFilter,
    @Body() body: AssignmentFilter,
  ): Promise<Data<DeletedCountView>> {
    const scope = query.scope ?? body.scope;
    if (!scope) throw invalidField('scope', 'is required');
    const roleId = query.role_id ?? body.role_id;
    return { data: { deleted: await this.assignments.removeScope(caller, tenant, scope, roleId) } };
  }
}
