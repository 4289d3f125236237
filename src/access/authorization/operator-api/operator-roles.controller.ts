import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  OPERATOR_API,
  resourceInUse,
} from '../../../core/tenancy/index.js';
import { alreadyExists, type Data, data, resourceProtected } from '../../../platform/index.js';
import { permissionNotFound, roleNotFound } from '../authorization.errors.js';
import { RolesService } from '../roles/roles.service.js';
import { withOperatorCode } from './operator-errors.js';
import {
  ForceQuery,
  GrantPermissionInput,
  newRoleFrom,
  OperatorCreateRoleInput,
  OperatorPermissionView,
  operatorPermissionView,
  OperatorRoleView,
  operatorRoleView,
  OperatorUpdateRoleInput,
  roleChangesFrom,
} from './operator-role.dto.js';

const READ = { access: allow.operator('app:read', 'application'), errors: [roleNotFound] };
const WRITE = {
  access: allow.operator('app:update', 'application'),
  errors: [roleNotFound, resourceProtected],
};
const LINK = { ...WRITE, errors: [...WRITE.errors, permissionNotFound] };

@ApiTags('Operator: roles and permissions')
@Controller(`${OPERATOR_API}/applications/:appId/roles`)
export class OperatorRolesController {
  constructor(private readonly roles: RolesService) {}

  @Post()
  @Route({
    summary: 'Create a role',
    access: WRITE.access,
    status: 201,
    returns: data(OperatorRoleView),
    errors: [alreadyExists],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: OperatorCreateRoleInput,
  ): Promise<Data<OperatorRoleView>> {
    const { role } = await this.roles.create(caller, appContext, newRoleFrom(input));
    return { data: operatorRoleView(role) };
  }

  @Get()
  @Route({ summary: 'List roles by slug', access: READ.access, returns: data([OperatorRoleView]) })
  async list(@CurrentAppContext() appContext: AppContext): Promise<Data<OperatorRoleView[]>> {
    return { data: (await this.roles.all(appContext)).map(operatorRoleView) };
  }

  @Get(':roleId')
  @Route({ ...READ, summary: 'Read a role', returns: data(OperatorRoleView) })
  async read(
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
  ): Promise<Data<OperatorRoleView>> {
    return { data: operatorRoleView((await this.roles.get(appContext, id)).role) };
  }

  @Put(':roleId')
  @Route({ ...WRITE, summary: 'Update a role', returns: data(OperatorRoleView) })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Body() input: OperatorUpdateRoleInput,
  ): Promise<Data<OperatorRoleView>> {
    const { role } = await this.roles
      .update(caller, appContext, id, roleChangesFrom(input))
      .catch(withOperatorCode);
    return { data: operatorRoleView(role) };
  }

  @Delete(':roleId')
  @Route({ ...WRITE, summary: 'Delete a role', errors: [...WRITE.errors, resourceInUse] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Query() { force }: ForceQuery,
  ): Promise<void> {
    return this.roles.delete(caller, appContext, id, force).catch(withOperatorCode);
  }

  @Get(':roleId/permissions')
  @Route({ ...READ, summary: "List a role's permissions", returns: data([OperatorPermissionView]) })
  async permissions(
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
  ): Promise<Data<OperatorPermissionView[]>> {
    return { data: (await this.roles.get(appContext, id)).permissions.map(operatorPermissionView) };
  }

  @Post(':roleId/permissions')
  @Route({
    ...LINK,
    summary: 'Put a permission into a role',
    status: 201,
    returns: data([OperatorPermissionView]),
  })
  async grant(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Body() { permissionId }: GrantPermissionInput,
  ): Promise<Data<OperatorPermissionView[]>> {
    const { permissions } = await this.roles
      .grant(caller, appContext, id, permissionId)
      .catch(withOperatorCode);
    return { data: permissions.map(operatorPermissionView) };
  }

  @Delete(':roleId/permissions/:permissionId')
  @Route({ ...LINK, summary: 'Take a permission out of a role' })
  async revoke(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') id: string,
    @Param('permissionId') permissionId: string,
  ): Promise<void> {
    await this.roles.revoke(caller, appContext, id, permissionId).catch(withOperatorCode);
  }
}
