import { Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  resourceProtected,
  Route,
} from '../../platform/index.js';
import { invalidTransition } from '../status-moves.js';
import { CurrentTenant, OPERATOR_API, Tenant } from '../tenant.js';
import { Tenants } from '../tenants.js';
import { ApplicationLifecycle } from './application-lifecycle.js';
import { ApplicationView, applicationView } from './application.dto.js';

const MOVE = {
  access: allow.operator('app:update', 'application'),
  returns: data(ApplicationView),
  errors: [invalidTransition, resourceProtected],
};

@ApiTags('Operator: applications')
@Controller(`${OPERATOR_API}/applications/:appId`)
export class ApplicationLifecycleController {
  constructor(
    private readonly lifecycle: ApplicationLifecycle,
    private readonly tenants: Tenants,
  ) {}

  @Post('deactivate')
  @Route({ ...MOVE, summary: "Switch off an application's API and clients" })
  async deactivate(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, tenant, 'deactivate'));
  }

  @Post('activate')
  @Route({ ...MOVE, summary: 'Switch an inactive application on again' })
  async activate(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, tenant, 'activate'));
  }

  @Post('archive')
  @Route({
    ...MOVE,
    summary: 'Switch off an application for good',
    access: allow.operator('app:archive', 'application'),
  })
  async archive(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() tenant: Tenant,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, tenant, 'archive'));
  }

  private present(tenant: Tenant): Data<ApplicationView> {
    return { data: applicationView(tenant, this.tenants.issuer(tenant.organization)) };
  }
}
