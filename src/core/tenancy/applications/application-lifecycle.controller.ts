import { Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Data, data, resourceProtected } from '../../../platform/index.js';
import { allow, type Caller, CurrentCaller, Route } from '../../routing/index.js';
import { AppContext, CurrentAppContext, OPERATOR_API } from '../app-context.js';
import { invalidTransition } from '../status-moves.js';
import { TenancyService } from '../tenancy.service.js';
import { ApplicationLifecycleService } from './application-lifecycle.service.js';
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
    private readonly lifecycle: ApplicationLifecycleService,
    private readonly tenancy: TenancyService,
  ) {}

  @Post('deactivate')
  @Route({ ...MOVE, summary: "Switch off an application's API and clients" })
  async deactivate(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, appContext, 'deactivate'));
  }

  @Post('activate')
  @Route({ ...MOVE, summary: 'Switch an inactive application on again' })
  async activate(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, appContext, 'activate'));
  }

  @Post('archive')
  @Route({
    ...MOVE,
    summary: 'Switch off an application for good',
    access: allow.operator('app:archive', 'application'),
  })
  async archive(
    @CurrentCaller() caller: Caller,
    @CurrentAppContext() appContext: AppContext,
  ): Promise<Data<ApplicationView>> {
    return this.present(await this.lifecycle.move(caller, appContext, 'archive'));
  }

  private present(appContext: AppContext): Data<ApplicationView> {
    return { data: applicationView(appContext, this.tenancy.issuer(appContext.organization)) };
  }
}
