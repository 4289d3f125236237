import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  OperatorUserView,
  OperatorUserViewsService,
} from '../../authentication/credentials/index.js';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import { CurrentOrganization, OPERATOR_API, Organization } from '../../core/tenancy/index.js';
import {
  alreadyExists,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  toPage,
} from '../../platform/index.js';
import { CreateUserInput, UserListQuery } from './operator-user.dto.js';
import { UserAdminService } from './user-admin.service.js';

@ApiTags('Operator: users')
@Controller(`${OPERATOR_API}/organizations/:orgId/users`)
export class OrganizationUsersController {
  constructor(
    private readonly users: UserAdminService,
    private readonly views: OperatorUserViewsService,
  ) {}

  @Post()
  @Route({
    summary: 'Create a user',
    access: allow.operator('user:create', 'organization'),
    status: 201,
    returns: data(OperatorUserView),
    errors: [alreadyExists, resourceProtected],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentOrganization() { id }: Organization,
    @Body() input: CreateUserInput,
  ): Promise<Data<OperatorUserView>> {
    return { data: await this.views.of(await this.users.create(caller, id, input)) };
  }

  @Get()
  @Route({
    summary: "List and search an organization's users",
    access: allow.operator('user:read', 'organization'),
    returns: pageOf(OperatorUserView),
  })
  async list(
    @CurrentOrganization() { id }: Organization,
    @Query() query: UserListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<OperatorUserView>> {
    const slice = await this.users.list(id, query);
    return toPage(slice, url, await this.views.prepare(slice.items));
  }
}
