import { Controller, Delete, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, CurrentCaller, type OperatorCaller, Route } from '../../../core/routing/index.js';
import { CurrentOrganization, OPERATOR_API, Organization } from '../../../core/tenancy/index.js';
import { type Data, data, notFound, resourceProtected } from '../../../platform/index.js';
import { IdentitiesService } from './identities.service.js';
import { IdentityView } from './identity.dto.js';

@ApiTags('Operator: upstream connections')
@Controller([
  `${OPERATOR_API}/organizations/:orgId/users/:userId/identities`,
  `${OPERATOR_API}/users/:userId/identities`,
])
export class IdentitiesController {
  constructor(private readonly identities: IdentitiesService) {}

  @Get()
  @Route({
    summary: "List a user's upstream identities",
    access: allow.operator('user:read', 'user'),
    returns: data([IdentityView]),
  })
  async list(@Param('userId') userId: string): Promise<Data<IdentityView[]>> {
    return { data: await this.identities.of(userId) };
  }

  @Delete(':connectionId')
  @Route({
    summary: 'Unlink an identity, and sign the user out everywhere',
    access: allow.operator('user:update', 'user'),
    errors: [notFound, resourceProtected],
  })
  revoke(
    @CurrentCaller() caller: OperatorCaller,
    @CurrentOrganization() organization: Organization,
    @Param('userId') userId: string,
    @Param('connectionId') connectionId: string,
  ): Promise<void> {
    return this.identities.revoke(caller, organization, userId, connectionId);
  }
}
