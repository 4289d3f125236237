import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { type Data, data, type Paged, pageOf, PublicUrl, toPage } from '../../../platform/index.js';
import { limitReached, permissionNotFound, policyNotFound } from '../authorization.errors.js';
import { PoliciesService } from './policies.service.js';
import {
  CreatePolicyInput,
  PolicyListQuery,
  PolicyView,
  policyView,
  UpdatePolicyInput,
} from './policy.dto.js';

const READ = allow.permission('policies:read', { operator: 'app:read' });
const MANAGE = allow.permission('policies:manage', { operator: 'app:update' });

@ApiTags('Policies')
@Controller(`${TENANT_API}/policies`)
export class PoliciesController {
  constructor(private readonly policies: PoliciesService) {}

  @Get()
  @Route({
    summary: 'List policies in the order they run',
    access: READ,
    returns: pageOf(PolicyView),
  })
  async list(
    @CurrentAppContext() appContext: AppContext,
    @Query() query: PolicyListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<PolicyView>> {
    return toPage(await this.policies.list(appContext, query), url, policyView);
  }

  @Post()
  @Route({
    summary: 'Put a condition on a permission',
    access: MANAGE,
    status: 201,
    returns: data(PolicyView),
    errors: [permissionNotFound, limitReached],
  })
  async create(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: CreatePolicyInput,
  ): Promise<Data<PolicyView>> {
    return { data: policyView(await this.policies.create(caller, appContext, input)) };
  }

  @Get(':policyId')
  @Route({
    summary: 'Read a policy',
    access: READ,
    returns: data(PolicyView),
    errors: [policyNotFound],
  })
  async read(
    @CurrentAppContext() appContext: AppContext,
    @Param('policyId') id: string,
  ): Promise<Data<PolicyView>> {
    return { data: policyView(await this.policies.get(appContext, id)) };
  }

  @Put(':policyId')
  @Route({
    summary: 'Update a policy',
    access: MANAGE,
    returns: data(PolicyView),
    errors: [policyNotFound, permissionNotFound],
  })
  async update(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('policyId') id: string,
    @Body() input: UpdatePolicyInput,
  ): Promise<Data<PolicyView>> {
    return { data: policyView(await this.policies.update(caller, appContext, id, input)) };
  }

  @Delete(':policyId')
  @Route({ summary: 'Delete a policy', access: MANAGE, errors: [policyNotFound] })
  delete(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
    @Param('policyId') id: string,
  ): Promise<void> {
    return this.policies.delete(caller, appContext, id);
  }
}
