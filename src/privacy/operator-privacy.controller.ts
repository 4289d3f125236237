import { Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  allow,
  type Caller,
  CurrentCaller,
  type Data,
  data,
  resourceProtected,
  Route,
} from '../platform/index.js';
import { CurrentOrganization, OPERATOR_API, Organization } from '../tenancy/index.js';
import { userNotFound } from '../users/index.js';
import { FullExportView } from './export/export.dto.js';
import { Exports } from './export/exports.js';
import { PurgeView } from './purge/purge.dto.js';
import { Purge } from './purge/purge.js';

@ApiTags('Operator: users')
@Controller([`${OPERATOR_API}/organizations/:orgId/users/:userId`, `${OPERATOR_API}/users/:userId`])
export class OperatorPrivacyController {
  constructor(
    private readonly exports: Exports,
    private readonly purges: Purge,
  ) {}

  @Get('export')
  @Route({
    summary: 'Export all that is held about a user',
    access: allow.operator('user:read', 'user'),
    returns: data(FullExportView),
    errors: [userNotFound],
  })
  async export(
    @CurrentCaller() caller: Caller,
    @CurrentOrganization() organization: Organization,
    @Param('userId') userId: string,
  ): Promise<Data<FullExportView>> {
    return { data: await this.exports.full(caller, organization, userId) };
  }

  @Post('purge')
  @Route({
    summary: "Erase a user's personal data for good",
    access: allow.operator('user:purge', 'user'),
    returns: data(PurgeView),
    errors: [userNotFound, resourceProtected],
  })
  async purge(
    @CurrentCaller() caller: Caller,
    @CurrentOrganization() organization: Organization,
    @Param('userId') userId: string,
  ): Promise<Data<PurgeView>> {
    return { data: await this.purges.run(caller, organization.id, userId) };
  }
}
