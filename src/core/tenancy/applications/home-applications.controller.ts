import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Paged, pageOf, PageQuery, PublicUrl, toPage } from '../../../platform/index.js';
import { allow, Route } from '../../routing/index.js';
import { CurrentOrganization, OPERATOR_API } from '../app-context.js';
import { Organization } from '../organizations/organization.entity.js';
import { ApplicationNameView, applicationNameView } from './application.dto.js';
import { ApplicationsService } from './applications.service.js';

/** Workspaces and groups are read through an application, also by those who may not read that. */
@ApiTags('Operator: applications')
@Controller(`${OPERATOR_API}/organizations/:orgId/home-applications`)
export class HomeApplicationsController {
  constructor(private readonly applications: ApplicationsService) {}

  @Get()
  @Route({
    summary: 'Name the applications whose home it is, oldest first',
    access: allow.operator('user:read', 'organization'),
    returns: pageOf(ApplicationNameView),
  })
  async list(
    @CurrentOrganization() { id }: Organization,
    @Query() query: PageQuery,
    @PublicUrl() url: URL,
  ): Promise<Paged<ApplicationNameView>> {
    const home = { organizationIds: [id], applicationIds: [] };
    const slice = await this.applications.list(home, { ...query, order: 'asc' });
    return toPage(slice, url, applicationNameView);
  }
}
