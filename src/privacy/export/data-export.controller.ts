import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  CurrentThrottle,
  type Data,
  data,
  Route,
  Throttle,
} from '../../platform/index.js';
import { CurrentTenant, RATE_LIMITS, Tenant, TENANT_API } from '../../tenancy/index.js';
import { userNotFound, Users } from '../../users/index.js';
import { ApplicationExportView } from './export.dto.js';
import { Exports } from './exports.js';

@ApiTags('Account')
@Controller(`${TENANT_API}/users/:userId/data-export`)
export class DataExportController {
  constructor(
    private readonly users: Users,
    private readonly exports: Exports,
  ) {}

  @Get()
  @Route({
    summary: "Export a user's account, and what this application holds about them",
    access: allow.selfOrKey('accounts:read', { operator: 'user:read' }),
    returns: data(ApplicationExportView),
    errors: [userNotFound],
  })
  async export(
    @CurrentCaller() caller: Caller,
    @CurrentThrottle() throttle: Throttle,
    @CurrentTenant() tenant: Tenant,
    @Param('userId') userId: string,
  ): Promise<Data<ApplicationExportView>> {
    const user = await this.users.get(tenant.organization.id, userId);
    await throttle.spend(RATE_LIMITS.data_export, user.id);
    return { data: await this.exports.forApplication(caller, tenant, user) };
  }
}
