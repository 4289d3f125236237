import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'typeorm';
import type { OperatorRights } from '../../../core/routing/index.js';
import { filterNamed, pageNamed } from '../../../core/tenancy/index.js';
import { Database, isUuid, ReportsService, type Slice } from '../../../platform/index.js';
import { demandOverClient, seesClient } from '../client-rights.js';
import { ClientSecret } from '../client-secret.entity.js';
import { Client } from '../client.entity.js';
import { clientNotFound } from '../clients.service.js';
import { RelyingPartiesService } from '../relying-parties.service.js';
import type { RelyingParty } from '../relying-party.js';
import type { ClientListQuery } from './operator-client.dto.js';

const IN_REACH = `(
  client.organizationId = ANY (:organizationIds)
  OR client.applicationId = ANY (:applicationIds)
  OR client.applicationId IN (
    SELECT id FROM applications WHERE organization_id = ANY (:organizationIds)))`;

/** The clients that an operator may see. */
@Injectable()
export class ClientSearchService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly parties: RelyingPartiesService,
  ) {}

  async list(rights: OperatorRights, query: ClientListQuery): Promise<Slice<RelyingParty>> {
    const slice = await pageNamed(
      this.reports,
      rights.reach('client:read'),
      this.matching(rights, query),
      query,
    );
    const parties = await Promise.all(slice.items.map(({ id }) => this.parties.findById(id)));
    return { ...slice, items: parties.filter((party) => party !== undefined) };
  }

  matching(rights: OperatorRights, query: ClientListQuery): SelectQueryBuilder<Client> {
    const rows = this.database.manager.createQueryBuilder(Client, 'client');
    const reach = rights.reach('client:read');
    if (reach !== 'everywhere') rows.where(IN_REACH, reach);
    if (query.organization_id) rows.andWhere({ organizationId: query.organization_id });
    if (query.application_id) rows.andWhere({ applicationId: query.application_id });
    if (query.group_id)
      rows.andWhere(':groupId = ANY (client.allowedGroups)', { groupId: query.group_id });
    return filterNamed(rows, query, 'publicId');
  }

  /** @param permission what the operator means to do with it */
  async get(
    rights: OperatorRights,
    id: string,
    permission: 'client:read' | 'client:update' | 'client:revoke' = 'client:read',
  ): Promise<RelyingParty> {
    const party = isUuid(id) ? await this.parties.findById(id.toLowerCase()) : undefined;
    if (!party || !seesClient(rights, party)) throw clientNotFound();
    demandOverClient(rights, permission, party);
    return party;
  }

  async secretsOf(rights: OperatorRights, id: string): Promise<ClientSecret[]> {
    const { client } = await this.get(rights, id);
    return this.database.manager.find(ClientSecret, {
      where: { clientId: client.id },
      order: { createdAt: 'DESC' },
    });
  }
}
