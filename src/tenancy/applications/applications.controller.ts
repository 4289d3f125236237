import { Body, Controller, Get, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  alreadyExists,
  CurrentCaller,
  type Data,
  data,
  type OperatorCaller,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  Route,
  toPage,
} from '../../platform/index.js';
import { CurrentTenant, OPERATOR_API, Tenant } from '../tenant.js';
import { Tenants } from '../tenants.js';
import {
  ApplicationListQuery,
  ApplicationView,
  applicationView,
  CreateApplicationInput,
  UpdateApplicationInput,
} from './application.dto.js';
import { Applications } from './applications.js';

@ApiTags('Operator: applications')
@Controller(`${OPERATOR_API}/applications`)
export class ApplicationsController {
  constructor(
    private readonly applications: Applications,
    private readonly tenants: Tenants,
  ) {}

  @Post()
  @Route({
    summary: 'Create an application',
    access: allow.operator('app:create', 'some'),
    status: 201,
    returns: data(ApplicationView),
    errors: [alreadyExists, resourceProtected],
  })
  async create(
    @CurrentCaller() caller: OperatorCaller,
    @Body() input: CreateApplicationInput,
  ): Promise<Data<ApplicationView>> {
    return { data: this.view(await this.applications.create(caller, input)) };
  }

  @Get()
  @Route({
    summary: 'List applications',
    access: allow.operator('app:read', 'some'),
    returns: pageOf(ApplicationView),
  })
  async list(
    @CurrentCaller() caller: OperatorCaller,
    @Query() query: ApplicationListQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ApplicationView>> {
    const slice = await this.applications.list(caller.rights.reach('app:read'), query);
    return toPage(slice, url, (tenant) => this.view(tenant));
  }

  @Get(':appId')
  @Route({
    summary: 'Read an application, by id or slug',
    access: allow.operator('app:read', 'application'),
    returns: data(ApplicationView),
  })
  read(@CurrentTenant() tenant: Tenant): Data<ApplicationView> {
    return { data: this.view(tenant) };
  }

  @Put(':appId')
  @Route({
    summary: 'Update an application',
    access: allow.operator('app:update', 'application'),
    returns: data(ApplicationView),
    errors: [resourceProtected],
  })
  async update(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentTenant() tenant: Tenant,
    @Body() input: UpdateApplicationInput,
  ): Promise<Data<ApplicationView>> {
    return { data: this.view(await this.applications.update(caller, tenant, input)) };
  }

  private view(tenant: Tenant): ApplicationView {
    return applicationView(tenant, this.tenants.issuer(tenant.organization));
  }
}
