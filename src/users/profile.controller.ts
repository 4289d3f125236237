import { Body, Controller, Get, Param, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, type Data, data, Route } from '../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../tenancy/index.js';
import { UpdateProfileInput, UserView, userView } from './user.dto.js';
import { userNotFound, Users } from './users.js';

@ApiTags('Account')
@Controller(`${TENANT_API}/users/:userId/profile`)
export class ProfileController {
  constructor(private readonly users: Users) {}

  @Get()
  @Route({
    summary: "Read a user's profile",
    access: allow.selfOrKey('accounts:read', { operator: 'user:read' }),
    returns: data(UserView),
    errors: [userNotFound],
  })
  async read(
    @CurrentTenant() tenant: Tenant,
    @Param('userId') userId: string,
  ): Promise<Data<UserView>> {
    return { data: userView(await this.users.get(tenant.organization.id, userId)) };
  }

  @Put()
  @Route({
    summary: "Update a user's profile",
    access: allow.selfOrKey('accounts:manage', { operator: 'user:update' }),
    returns: data(UserView),
    errors: [userNotFound],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
    @Param('userId') userId: string,
    @Body() input: UpdateProfileInput,
  ): Promise<Data<UserView>> {
    return { data: userView(await this.users.updateProfile(caller, tenant, userId, input)) };
  }
}
