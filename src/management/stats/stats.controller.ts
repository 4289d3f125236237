import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, Route } from '../../core/routing/index.js';
import { CurrentOrganization, OPERATOR_API, Organization } from '../../core/tenancy/index.js';
import { type Data, data } from '../../platform/index.js';
import { OrganizationStatsView, OverviewView } from './stats.dto.js';
import { StatsService } from './stats.service.js';

@ApiTags('Operator: statistics')
@Controller(`${OPERATOR_API}/stats`)
export class StatsController {
  constructor(private readonly stats: StatsService) {}

  @Get('overview')
  @Route({
    summary: "Read the deployment's counts, sign-ins and health",
    access: allow.operator('stats:read', 'deployment'),
    returns: data(OverviewView),
  })
  async overview(): Promise<Data<OverviewView>> {
    return { data: await this.stats.overview() };
  }

  @Get('organization/:orgId')
  @Route({
    summary: "Read an organization's counts and sign-ins",
    access: allow.operator('stats:read', 'organization'),
    returns: data(OrganizationStatsView),
  })
  async ofOrganization(
    @CurrentOrganization() { id }: Organization,
  ): Promise<Data<OrganizationStatsView>> {
    return { data: await this.stats.ofOrganization(id) };
  }
}
