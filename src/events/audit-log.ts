import { Injectable } from '@nestjs/common';
import { And, LessThan, MoreThanOrEqual } from 'typeorm';
import { Database, pageWindow, type Slice, withoutUndefined } from '../platform/index.js';
import { AuditEntry } from './audit-entry.entity.js';
import type { AuditLogQuery } from './audit-log.dto.js';

const DEFAULT_PAGE_SIZE = 50;

@Injectable()
export class AuditLog {
  constructor(private readonly database: Database) {}

  /**
   * What was done in or to this application. What its organization's other applications did, and
   * what operators did to the organization or its accounts, is not the application's to read.
   */
  async ofApplication(applicationId: string, query: AuditLogQuery): Promise<Slice<AuditEntry>> {
    const window = pageWindow({ ...query, pageSize: query.limit }, DEFAULT_PAGE_SIZE);
    const period = [
      query.from && MoreThanOrEqual(query.from),
      // Times are stored to the microsecond and shown to the millisecond, all of which is included.
      query.to && LessThan(new Date(query.to.getTime() + 1)),
    ].filter((bound) => bound !== undefined);

    const [items, total] = await this.database.manager.findAndCount(AuditEntry, {
      where: withoutUndefined({
        applicationId,
        type: query.action,
        actorId: query.user_id,
        userId: query.target_user_id,
        roleId: query.target_role_id,
        createdAt: period.length > 0 ? And(...period) : undefined,
      }),
      order: { position: 'DESC' },
      ...window,
    });
    return { items, total, window };
  }
}
