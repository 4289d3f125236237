import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  invalidTransition,
  TENANT_API,
} from '../../core/tenancy/index.js';
import {
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  toPage,
} from '../../platform/index.js';
import { type StatusChange, UserLifecycleService } from './user-lifecycle.service.js';
import {
  DirectoryQuery,
  ListedUserView,
  listedUserView,
  StatusChangeInput,
} from './user-search.dto.js';
import { UserSearchService } from './user-search.service.js';
import { userNotFound } from './users.service.js';

const STATUS_CHANGE = {
  access: allow.permission('accounts:manage', { operator: 'user:suspend' }),
  returns: data(ListedUserView),
  errors: [userNotFound, invalidTransition, resourceProtected],
};

@ApiTags('Users')
@Controller(`${TENANT_API}/users`)
export class DirectoryController {
  constructor(
    private readonly directory: UserSearchService,
    private readonly lifecycle: UserLifecycleService,
  ) {}

  @Get()
  @Route({
    summary: 'List and find users',
    access: allow.permission('accounts:read', { operator: 'user:read' }),
    returns: pageOf(ListedUserView),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: DirectoryQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ListedUserView>> {
    return toPage(
      await this.directory.list(appContext.organization.id, appContext.organization.id, query),
      url,
      listedUserView,
    );
  }

  @Post(':userId/suspend')
  @Route({ ...STATUS_CHANGE, summary: 'Suspend a user and end their sessions' })
  suspend(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() { ids }: AppContext,
    @Param('userId') userId: string,
    @Body() { reason }: StatusChangeInput,
  ): Promise<Data<ListedUserView>> {
    return this.change(caller, { ...ids, userId, reason, action: 'suspend' });
  }

  @Post(':userId/unsuspend')
  @Route({ ...STATUS_CHANGE, summary: 'Let a suspended user sign in again' })
  unsuspend(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() { ids }: AppContext,
    @Param('userId') userId: string,
    @Body() { reason }: StatusChangeInput,
  ): Promise<Data<ListedUserView>> {
    return this.change(caller, { ...ids, userId, reason, action: 'unsuspend' });
  }

  private async change(caller: Caller, change: StatusChange): Promise<Data<ListedUserView>> {
    return { data: listedUserView(await this.lifecycle.changeStatus(caller, change)) };
  }
}
