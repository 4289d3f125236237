import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'typeorm';
import { type Reach, tenantOf } from '../../../core/routing/index.js';
import {
  containing,
  Database,
  pageWindow,
  ReportsService,
  type Slice,
} from '../../../platform/index.js';
import { SsoClient } from '../clients/sso-client.entity.js';
import type { SsoClientListQuery } from './sso-client-input.dto.js';

const DEFAULT_PAGE_SIZE = 10;
const BATCH_SIZE = 500;

const SORT_KEYS = {
  created_at: 'client.createdAt',
  updated_at: 'client.updatedAt',
  last_used_at: 'client.lastUsedAt',
  name: 'lower(client.name)',
};

/** The clients within an operator's reach. */
@Injectable()
export class SsoClientListsService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
  ) {}

  page(reach: Reach, query: SsoClientListQuery): Promise<Slice<SsoClient>> {
    const rows = this.matching(reach, query);
    const window = pageWindow(query, DEFAULT_PAGE_SIZE);
    const order = query.order === 'asc' ? 'ASC' : 'DESC';
    rows
      .orderBy(SORT_KEYS[query.sort ?? 'created_at'], order, 'NULLS LAST')
      .addOrderBy('client.id');
    return this.reports.page(tenantOf(reach, query.organization_id), rows, window);
  }

  async *all(reach: Reach, query: SsoClientListQuery): AsyncGenerator<SsoClient> {
    let after: string | undefined;
    do {
      const rows = this.matching(reach, query).orderBy('client.id').limit(BATCH_SIZE);
      if (after) rows.andWhere('client.id > :after', { after });
      const batch = await this.reports.batch(tenantOf(reach, query.organization_id), rows);
      yield* batch;
      after = batch[BATCH_SIZE - 1]?.id;
    } while (after);
  }

  private matching(reach: Reach, query: SsoClientListQuery): SelectQueryBuilder<SsoClient> {
    const rows = this.database.manager
      .createQueryBuilder(SsoClient, 'client')
      .where('client.deletedAt IS NULL');
    if (reach !== 'everywhere') {
      rows.andWhere(
        '(client.applicationId = ANY (:applicationIds) OR client.organizationId = ANY (:organizationIds))',
        reach,
      );
    }
    if (query.organization_id) rows.andWhere({ organizationId: query.organization_id });
    if (query.status) rows.andWhere({ isActive: query.status === 'active' });
    if (query.search) {
      const search = containing(query.search);
      rows.andWhere('(client.name ILIKE :search OR client.publicId ILIKE :search)', { search });
    }
    return rows;
  }
}
