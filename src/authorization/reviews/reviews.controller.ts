import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Data,
  data,
  type Paged,
  pageOf,
  PageQuery,
  pageWindow,
  PublicUrl,
  type ReplyShape,
  Route,
  toPage,
} from '../../platform/index.js';
import { CurrentTenant, RATE_LIMITS, Tenant, TENANT_API } from '../../tenancy/index.js';
import { roleNotFound } from '../authorization.errors.js';
import { Impact } from './impact.js';
import { HolderView, ImpactInput, ImpactView, WhoCanQuery } from './review.dto.js';
import { WhoCan } from './who-can.js';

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
    private readonly whoCan: WhoCan,
    private readonly impact: Impact,
  ) {}

  @Get('authz/who-can')
  @Route({
    summary: 'Who holds this permission, and through what?',
    access: READ,
    limit: RATE_LIMITS.authz,
    returns: pageOfHolders(),
  })
  async listHolders(
    @CurrentTenant() tenant: Tenant,
    @Query() query: WhoCanQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<HolderView> & { conditional?: true }> {
    const { conditional, ...slice } = await this.whoCan.list(tenant.application.id, query);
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
    @CurrentTenant() tenant: Tenant,
    @Param('roleId') roleId: string,
    @Query() query: PageQuery,
    @Body() { permissions }: ImpactInput,
  ): Promise<Data<ImpactView>> {
    return {
      data: await this.impact.of(tenant.application.id, roleId, permissions, pageWindow(query)),
    };
  }
}
