import { Controller, Delete, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  MessageView,
  Route,
} from '../../platform/index.js';
import { CurrentTenant, Tenant, TENANT_API } from '../../tenancy/index.js';
import { userNotFound, Users } from '../../users/index.js';
import { Consents } from './consents.js';

@ApiTags('Account')
@Controller(`${TENANT_API}/users/:userId/consent`)
export class ConsentsController {
  constructor(
    private readonly consents: Consents,
    private readonly users: Users,
  ) {}

  @Delete()
  @Route({
    summary: "Withdraw a user's consents, and end all their OIDC grants",
    access: allow.selfOrKey('accounts:manage', { operator: 'user:update' }),
    returns: data(MessageView),
    errors: [userNotFound],
  })
  async withdraw(
    @CurrentCaller() caller: Caller,
    @CurrentTenant() { ids }: Tenant,
    @Param('userId') userId: string,
  ): Promise<Data<MessageView>> {
    const user = await this.users.get(ids.organizationId, userId);
    await this.consents.withdraw(caller, user, { applicationId: ids.applicationId });
    return { data: { message: 'Consent has been withdrawn.' } };
  }
}
