import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  Route,
  toPage,
} from '../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../tenancy/index.js';
import {
  DirectoryQuery,
  ListedUserView,
  listedUserView,
  StatusChangeInput,
} from './directory.dto.js';
import { Directory } from './directory.js';
import { invalidTransition, type StatusChange, UserLifecycle } from './user-lifecycle.js';
import { userNotFound } from './users.js';

const STATUS_CHANGE = {
  access: allow.permission('accounts:manage', { operator: 'user:update' }),
  returns: data(ListedUserView),
  errors: [userNotFound, invalidTransition, resourceProtected],
};

@ApiTags('Users')
@Controller(`${TENANT_API}/users`)
export class DirectoryController {
  constructor(
    private readonly directory: Directory,
    private readonly lifecycle: UserLifecycle,
  ) {}

  @Get()
  @Route({
    summary: 'List and find users',
    access: allow.permission('accounts:read', { operator: 'user:read' }),
    returns: pageOf(ListedUserView),
  })
  async list(
    @CurrentTenant() tenant: Tenant,
    @Query() query: DirectoryQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ListedUserView>> {
    return toPage(await this.directory.list(tenant.organization.id, query), url, listedUserView);
  }

  @Post(':userId/suspend')
  @Route({ ...STATUS_CHANGE, summary: 'Suspend a user and end their sessions' })
  suspend(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() { ids }: Tenant,
    @Param('userId') userId: string,
    @Body() { reason }: StatusChangeInput,
  ): Promise<Data<ListedUserView>> {
    return this.change(caller, { ...ids, userId, reason, action: 'suspend' });
  }

  @Post(':userId/unsuspend')
  @Route({ ...STATUS_CHANGE, summary: 'Let a suspended user sign in again' })
  unsuspend(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() { ids }: Tenant,
    @Param('userId') userId: string,
    @Body() { reason }: StatusChangeInput,
  ): Promise<Data<ListedUserView>> {
    return this.change(caller, { ...ids, userId, reason, action: 'unsuspend' });
  }

  private async change(caller: Caller, change: StatusChange): Promise<Data<ListedUserView>> {
    return { data: listedUserView(await this.lifecycle.changeStatus(caller, change)) };
  }
}
