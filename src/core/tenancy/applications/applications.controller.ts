import { Body, Controller, Get, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  alreadyExists,
  type Data,
  data,
  type Paged,
  pageOf,
  PublicUrl,
  resourceProtected,
  toPage,
} from '../../../platform/index.js';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../routing/index.js';
import { AppContext, CurrentAppContext, OPERATOR_API } from '../app-context.js';
import { TenancyService } from '../tenancy.service.js';
import {
  ApplicationListQuery,
  ApplicationView,
  applicationView,
  CreateApplicationInput,
  UpdateApplicationInput,
} from './application.dto.js';
import { ApplicationsService } from './applications.service.js';

@ApiTags('Operator: applications')
@Controller(`${OPERATOR_API}/applications`)
export class ApplicationsController {
  constructor(
    private readonly applications: ApplicationsService,
    private readonly tenancy: TenancyService,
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
    return toPage(slice, url, (appContext) => this.view(appContext));
  }

  @Get(':appId')
  @Route({
    summary: 'Read an application, by id or slug',
    access: allow.operator('app:read', 'application'),
    returns: data(ApplicationView),
  })
  read(@CurrentAppContext() appContext: AppContext): Data<ApplicationView> {
    return { data: this.view(appContext) };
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
    @CurrentAppContext() appContext: AppContext,
    @Body() input: UpdateApplicationInput,
  ): Promise<Data<ApplicationView>> {
    return { data: this.view(await this.applications.update(caller, appContext, input)) };
  }

  private view(appContext: AppContext): ApplicationView {
    return applicationView(appContext, this.tenancy.issuer(appContext.organization));
  }
}
