import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, Route } from '../../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  RATE_LIMITS,
  TENANT_API,
} from '../../../core/tenancy/index.js';
import {
  type Data,
  data,
  type Paged,
  pageOf,
  PageQuery,
  pageWindow,
  PublicUrl,
  type ReplyShape,
  toPage,
} from '../../../platform/index.js';
import { roleNotFound } from '../authorization.errors.js';
import { HolderView, ImpactInput, ImpactView, WhoCanQuery } from './review.dto.js';
import { RoleImpactService } from './role-impact.service.js';
import { WhoCanService } from './who-can.service.js';

const READ = allow.permission('roles:read', { operator: 'app:read' });

function pageOfHolders(): ReplyShape {
  const { schema, models } = pageOf(HolderView);
  const conditional = {
    type: 'boolean',
    description: 'Present if policies may deny some of them.',
  };
  return { schema: { allOf: [schema, { type: 'object', properties: { conditional } }] }, models };
}

/** Questions about all of an application's users at once. They go to the database each time. */
@ApiTags('Checks')
@Controller(TENANT_API)
export class ReviewsController {
  constructor(
    private readonly whoCan: WhoCanService,
    private readonly impact: RoleImpactService,
  ) {}

  @Get('authz/who-can')
  @Route({
    summary: 'Who holds this permission, and through what?',
    access: READ,
    limit: RATE_LIMITS.authz,
    returns: pageOfHolders(),
  })
  async listHolders(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: WhoCanQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<HolderView> & { conditional?: true }> {
    const { conditional, ...slice } = await this.whoCan.list(appContext.ids, query);
    return { ...toPage(slice, url, (holder) => holder), ...(conditional && { conditional }) };
  }

  @Post('roles/:roleId/impact')
  @Route({
    summary: "Who would gain or lose what, if these were the role's permissions?",
    access: READ,
    readOnly: true,
    returns: data(ImpactView),
    errors: [roleNotFound],
  })
  async previewImpact(
    @CurrentAppContext() appContext: AppContext,
    @Param('roleId') roleId: string,
    @Query() query: PageQuery,
    @Body() { permissions }: ImpactInput,
  ): Promise<Data<ImpactView>> {
    return {
      data: await this.impact.of(appContext.ids, roleId, permissions, pageWindow(query)),
    };
  }
}
