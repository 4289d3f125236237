import { Injectable } from '@nestjs/common';
import { MoreThanOrEqual, type SelectQueryBuilder } from 'typeorm';
import { Database, type Reach, withoutUndefined } from '../platform/index.js';
import { AuditEntry } from './audit-entry.entity.js';
import {
  type AuditEntryView,
  auditEntryView,
  type AuditQuery,
  type HistoryQuery,
} from './audit-trail.dto.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor-pager.js';

export type AuditPage = CursorPage<AuditEntryView>;
type Entries = SelectQueryBuilder<AuditEntry>;

const APPLICATION_PARTS = [
  'api_key',
  'app',
  'claim',
  'permission',
  'policy',
  'role',
  'team',
  'webhook',
];

/**
 * The audit log as operators read it. A history needs only the right to read its subject, so it
 * holds nothing else: an organization's says nothing of its users, nor an application's of its clients.
 */
@Injectable()
export class AuditTrail {
  constructor(private readonly database: Database) {}

  search(reach: Reach, query: AuditQuery): Promise<AuditPage> {
    const isPrefix = query.event_type?.endsWith('.');
    const entries = this.entries(
      withoutUndefined({
        type: isPrefix ? undefined : query.event_type,
        organizationId: query.organization_id,
        applicationId: query.application_id,
        userId: query.user_id,
        actorId: query.actor_id,
        createdAt: query.since && MoreThanOrEqual(query.since),
      }),
    );
    if (reach !== 'everywhere') {
      entries.andWhere(
        '(e.organizationId = ANY (:organizationIds) OR e.applicationId = ANY (:applicationIds))',
        reach,
      );
    }
    return this.read(entries, query, isPrefix ? query.event_type : undefined);
  }

  /** Leaves out applications that are not offered to the user, though any can name the id. */
  ofUser(organizationId: string, userId: string, query: HistoryQuery): Promise<AuditPage> {
    const entries = this.entries({ userId }).andWhere(
      `(e.organizationId = :organizationId OR e.applicationId IN (
         SELECT application_id FROM clients WHERE organization_id = :organizationId))`,
      { organizationId },
    );
    return this.read(entries, query, query.event_type);
  }

  ofOrganization(organizationId: string, query: HistoryQuery): Promise<AuditPage> {
    return this.read(this.about(['org'], { organizationId }), query, query.event_type);
  }

  ofApplication(applicationId: string, query: HistoryQuery): Promise<AuditPage> {
    return this.read(this.about(APPLICATION_PARTS, { applicationId }), query, query.event_type);
  }

  ofClient(
    { id, applicationId }: { id: string; applicationId: string },
    query: HistoryQuery,
  ): Promise<AuditPage> {
    const entries = this.about(['client'], { applicationId });
    return this.read(
      entries.andWhere(`e.metadata ->> 'id' = :id`, { id }),
      query,
      query.event_type,
    );
  }

  private entries(where: object): Entries {
    return this.database.manager.createQueryBuilder(AuditEntry, 'e').where(where);
  }

  private about(nouns: string[], where: object): Entries {
    return this.entries(where).andWhere(
      `e.userId IS NULL AND split_part(e.type, '.', 1) = ANY (:nouns)`,
      { nouns },
    );
  }

  private read(entries: Entries, query: CursorQuery, typePrefix?: string): Promise<AuditPage> {
    if (typePrefix) entries.andWhere('starts_with(e.type, :typePrefix)', { typePrefix });
    return readCursorPage(entries, query, auditEntryView);
  }
}
