import { Body, Controller, Delete, Get, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  Route,
  type RouteSpec,
  toPage,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { roleInUse, roleNotFound, systemRoleProtected } from '../authorization.errors.js';
import { CreateRoleInput, RoleListQuery, RoleView, roleView, UpdateRoleInput } from './role.dto.js';
import { Roles } from './roles.js';

const READ = allow.permission('roles:read', { operator: 'app:read' });
const MANAGE = allow.permission('roles:manage', { operator: 'app:update' });

const UPDATE: RouteSpec = {
  summary: 'Update a role',
  access: MANAGE,
  returns: data(RoleView),
  errors: [roleNotFound, systemRoleProtected],
};

@ApiTags('Roles')
@Controller(`${TENANT_API}/roles`)
export class RolesController {
  constructor(private readonly roles: Roles) {}

  @Get()
  @Route({ summary: 'List roles by name', access: READ, returns: pageOf(RoleView) })
  async list(
    @CurrentTenant() tenant: Tenant,
    @Query() query: RoleListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<RoleView>> {
    const slice = await this.roles.list(tenant, query);
    return toPage(slice, url, (role) => roleView(role, query.include_permissions ?? false));
  }

  @Post()
  @Route({
    summary: 'Create a role',
    access: MANAGE,
    status: 201,
    returns: data(RoleView),
    errors: [alreadyExists],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreateRoleInput,
  ): Promise<Data<RoleView>> {
    return { data: roleView(await this.roles.create(caller, tenant, input)) };
  }

  @Get(':roleId')
  @Route({ summary: 'Read a role', access: READ, returns: data(RoleView), errors: [roleNotFound] })
  async read(
    @CurrentTenant() tenant: Tenant,
    @Param('roleId') id: string,
  ): Promise<Data<RoleView>> {
    return { data: roleView(await this.roles.get(tenant, id)) };
  }

  @Put(':roleId')
  @Route(UPDATE)
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('roleId') id: string,
    @Body() input: UpdateRoleInput,
  ): Promise<Data<RoleView>> {
    return { data: roleView(await this.roles.update(caller, tenant, id, input)) };
  }

  @Patch(':roleId')
  @Route(UPDATE)
  patch(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('roleId') id: string,
    @Body() input: UpdateRoleInput,
  ): Promise<Data<RoleView>> {
    return this.update(caller, tenant, id, input);
  }

  @Delete(':roleId')
  @Route({
    summary: 'Delete a role that nobody holds',
    access: MANAGE,
    errors: [roleNotFound, systemRoleProtected, roleInUse],
  })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('roleId') id: string,
  ): Promise<void> {
    return this.roles.delete(caller, tenant, id);
  }
}
