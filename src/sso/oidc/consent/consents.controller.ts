import { Controller, Delete, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, type Caller, CurrentCaller, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound, UsersService } from '../../../identity/users/index.js';
import { type Data, data, MessageView } from '../../../platform/index.js';
import { ConsentsService } from './consents.service.js';

@ApiTags('Account')
@Controller(`${TENANT_API}/users/:userId/consent`)
export class ConsentsController {
  constructor(
    private readonly consents: ConsentsService,
    private readonly users: UsersService,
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
    @CurrentAppContext() { ids }: AppContext,
    @Param('userId') userId: string,
  ): Promise<Data<MessageView>> {
    const user = await this.users.get(ids.organizationId, userId);
    await this.consents.withdraw(caller, user, { applicationId: ids.applicationId });
    return { data: { message: 'Consent has been withdrawn.' } };
  }
}
