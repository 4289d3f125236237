import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  resourceProtected,
  Route,
} from '../../platform/index.js';
import { CurrentTenant, OPERATOR_API, resourceInUse, Tenant } from '../../tenancy/index.js';
import { permissionNotFound } from '../authorization.errors.js';
import { Permissions } from '../roles/permissions.js';
import {
  CreatePermissionInput,
  ForceQuery,
  newPermissionFrom,
  OperatorPermissionView,
  operatorPermissionView,
  permissionLabelsFrom,
  UpdatePermissionInput,
} from './operator-role.dto.js';

const READ = allow.operator('app:read', 'application');
const WRITE = allow.operator('app:update', 'application');
const ONE = { returns: data(OperatorPermissionView), errors: [permissionNotFound] };

@ApiTags('Operator: roles and permissions')
@Controller(`${OPERATOR_API}/applications/:appId/permissions`)
export class PermissionsController {
  constructor(private readonly permissions: Permissions) {}

  @Post()
  @Route({
    ...ONE,
    summary: 'Create a permission',
    access: WRITE,
    status: 201,
    errors: [alreadyExists],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: CreatePermissionInput,
  ): Promise<Data<OperatorPermissionView>> {
    const permission = await this.permissions.create(caller, tenant, newPermissionFrom(input));
    return { data: operatorPermissionView(permission) };
  }

  @Get()
  @Route({
    summary: 'List permissions by slug',
    access: READ,
    returns: data([OperatorPermissionView]),
  })
  async list(@CurrentTenant() tenant: Tenant): Promise<Data<OperatorPermissionView[]>> {
    return { data: (await this.permissions.list(tenant)).map(operatorPermissionView) };
  }

  @Get(':permissionId')
  @Route({ ...ONE, summary: 'Read a permission', access: READ })
  async read(
    @CurrentTenant() tenant: Tenant,
    @Param('permissionId') id: string,
  ): Promise<Data<OperatorPermissionView>> {
    return { data: operatorPermissionView(await this.permissions.get(tenant, id)) };
  }

  @Put(':permissionId')
  @Route({ ...ONE, summary: "Change a permission's name or description", access: WRITE })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('permissionId') id: string,
    @Body() input: UpdatePermissionInput,
  ): Promise<Data<OperatorPermissionView>> {
    const labels = permissionLabelsFrom(input);
    const permission = await this.permissions.update(caller, tenant, id, labels);
    return { data: operatorPermissionView(permission) };
  }

  @Delete(':permissionId')
  @Route({
    summary: 'Delete a permission that no policy guards',
    access: WRITE,
    errors: [permissionNotFound, resourceInUse, resourceProtected],
  })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('permissionId') id: string,
    @Query() { force = false }: ForceQuery,
  ): Promise<void> {
    return this.permissions.delete(caller, tenant, id, force);
  }
}
