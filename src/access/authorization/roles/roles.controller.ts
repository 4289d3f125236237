import { Body, Controller, Delete, Get, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  orMember,
  Route,
  type RouteSpec,
} from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  toPage,
} from '../../../platform/index.js';
import {
  lastAdmin,
  limitReached,
  roleInUse,
  roleNotFound,
  systemRoleProtected,
  workspaceNotFound,
} from '../authorization.errors.js';
import { CountedRolesService } from './counted-roles.service.js';
import { CreateRoleInput, RoleListQuery, RoleView, roleView, UpdateRoleInput } from './role.dto.js';
import { RolesService } from './roles.service.js';

const READ = allow.permission('roles:read', { operator: 'app:read' });
const MANAGE = allow.permission('roles:manage', { operator: 'app:update' });

const UPDATE: RouteSpec = {
  summary: 'Update a role',
  access: orMember(MANAGE, 'manage', 'role'),
  returns: data(RoleView),
  errors: [roleNotFound, systemRoleProtected, lastAdmin],
};

@ApiTags('Roles')
@Controller(`${TENANT_API}/roles`)
export class RolesController {
  constructor(
    private readonly roles: RolesService,
    private readonly counted: CountedRolesService,
  ) {}

  @Get()
  @Route({
    summary: 'List roles by name',
    access: orMember(READ, 'read', 'input'),
    returns: pageOf(RoleView),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: RoleListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<RoleView>> {
    const slice = await this.counted.list(appContext, query);
    return toPage(slice, url, (role) => roleView(role, query.include_permissions ?? false));
  }

  @Post()
  @Route({
    summary: 'Create a role',
    access: orMember(MANAGE, 'manage', 'input'),
    status: 201,
    returns: data(RoleView),
    errors: [alreadyExists, workspaceNotFound, limitReached],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: CreateRoleInput,
  ): Promise<Data<RoleView>> {
    return {
      data: roleView({ ...(await this.roles.create(caller, appContext, input)), usersCount: 0 }),
    };
  }

  @Get(':roleId')
  @Route({
    summary: 'Read a role',
    access: orMember(READ, 'read', 'role'),
    returns: data(RoleView),
    errors: [roleNotFound],
  })
  async read(
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
  ): Promise<Data<RoleView>> {
    return { data: roleView(await this.counted.get(appContext, id)) };
  }

  @Put(':roleId')
  @Route(UPDATE)
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Body() input: UpdateRoleInput,
  ): Promise<Data<RoleView>> {
    return { data: roleView(await this.counted.update(caller, appContext, id, input)) };
  }

  @Patch(':roleId')
  @Route(UPDATE)
  patch(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Body() input: UpdateRoleInput,
  ): Promise<Data<RoleView>> {
    return this.update(caller, appContext, id, input);
  }

  @Delete(':roleId')
  @Route({
    summary: 'Delete a role that nobody holds',
    access: orMember(MANAGE, 'manage', 'role'),
    errors: [roleNotFound, systemRoleProtected, roleInUse],
  })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
  ): Promise<void> {
    return this.roles.delete(caller, appContext, id);
  }
}
