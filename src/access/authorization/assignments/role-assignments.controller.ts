import { Body, Controller, Delete, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import {
  type Data,
  data,
  invalidField,
  type Paged,
  pageOf,
  PublicUrl,
  toPage,
} from '../../../platform/index.js';
import { limitReached, notAMember, roleNotFound } from '../authorization.errors.js';
import { AssignRequestsService } from './assign-requests.service.js';
import { AssignmentSearchService } from './assignment-search.service.js';
import {
  AssignmentFilter,
  AssignmentListQuery,
  BulkAssignedView,
  BulkAssignInput,
  DeletedCountView,
  ListedAssignmentView,
  listedAssignmentView,
} from './assignment.dto.js';
import { AssignmentsService } from './assignments.service.js';
import { ASSIGN } from './user-roles.controller.js';

const EITHER = ['query', 'body'];

@ApiTags('Roles')
@Controller(`${TENANT_API}/role-assignments`)
export class RoleAssignmentsController {
  constructor(
    private readonly directory: AssignmentSearchService,
    private readonly assignments: AssignmentsService,
    private readonly requests: AssignRequestsService,
  ) {}

  @Get()
  @Route({
    summary: 'List direct assignments, such as the members of one workspace',
    access: allow.permission('roles:read', { operator: 'app:read' }),
    returns: pageOf(ListedAssignmentView),
  })
  async list(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Query() query: AssignmentListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ListedAssignmentView>> {
    return toPage(await this.directory.list(caller, appContext, query), url, listedAssignmentView);
  }

  @Post('bulk')
  @Route({
    summary: 'Assign up to 1,000 roles, all or none',
    access: ASSIGN,
    narrowedBy: { scope: ['assignments'], expires_at: ['assignments'] },
    returns: data(BulkAssignedView),
    errors: [roleNotFound, userNotFound, notAMember, limitReached],
  })
  async assignAll(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: BulkAssignInput,
  ): Promise<Data<BulkAssignedView>> {
    return { data: await this.requests.assignAll(caller, appContext, input) };
  }

  @Delete()
  @Route({
    summary: 'Remove the direct assignments of one scope, named in the query or the body',
    access: ASSIGN,
    narrowedBy: { scope: EITHER, role_id: EITHER, user_id: EITHER },
    returns: data(DeletedCountView),
  })
  async removeAll(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Query() query: AssignmentFilter,
    @Body() body: AssignmentFilter,
  ): Promise<Data<DeletedCountView>> {
    const { scope, ...filter } = { ...body, ...query };
    if (!scope) throw invalidField('scope', 'is required');
    return {
      data: { deleted: await this.assignments.removeScope(caller, appContext, scope, filter) },
    };
  }
}
