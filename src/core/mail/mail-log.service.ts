import { Injectable } from '@nestjs/common';
import {
  containing,
  type CursorPage,
  Database,
  HousekeepingService,
  OutboxService,
  readCursorPage,
  ReportsService,
  Sql,
  type Transaction,
  WHOLE_DEPLOYMENT,
  withoutUndefined,
} from '../../platform/index.js';
import { MailRecord } from './mail-record.entity.js';
import { type MailLogQuery, type MailRecordView, mailRecordView } from './mail.dto.js';

export const MAIL_TOPIC = 'mail';

const KEPT_DAYS = 7;
const KEPT_RECORDS = 100_000;
const MAX_ERROR_LENGTH = 1000;

export type MailOutcome = Pick<MailRecord, 'state'> &
  Partial<Pick<MailRecord, 'attempts' | 'lastError' | 'sentAt' | 'isOnDisk'>>;

/** A spam filter's refusal may quote a link from the mail, and that link lets its holder in. */
export function errorText(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text
    .replace(/https?:\/\/\S+|\S*token=\S+/gi, '[link]')
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, MAX_ERROR_LENGTH);
}

/** Recent mail and what became of it. */
@Injectable()
export class MailLogService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
    private readonly outbox: OutboxService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.expire(
      'mail_records',
      `created_at < now() - interval '${KEPT_DAYS} days'
       OR position <= (SELECT max(position) - ${KEPT_RECORDS} FROM mail_records)`,
    );
  }

  list(query: MailLogQuery): Promise<CursorPage<MailRecordView>> {
    const { state, to: recipient, user_id: userId, on_disk: isOnDisk, search } = query;
    const rows = this.database.manager
      .createQueryBuilder(MailRecord, 'mail')
      .where(withoutUndefined({ state, recipient, userId, isOnDisk }));
    if (search) rows.andWhere('mail.recipient ILIKE :search', { search: containing(search) });
    return this.reports.query(WHOLE_DEPLOYMENT, rows, (bound) =>
      readCursorPage(bound, query, mailRecordView),
    );
  }

  add(tx: Transaction, record: Partial<MailRecord>): Promise<MailRecord> {
    return tx.insert(MailRecord, record);
  }

  async settle(id: string, outcome: MailOutcome): Promise<void> {
    await this.database.manager.update(MailRecord, { id }, outcome);
  }

  /** Forgets the mail to a user and to their address, and sends none of it that is still waiting. */
  async erase(
    tx: Transaction,
    user: { id: string; organizationId: string; email: string },
  ): Promise<void> {
    const erased = await tx.rows<{ id: string }>(
      `DELETE FROM mail_records
       WHERE user_id = $1 OR (recipient = $3 AND coalesce(organization_id, $2) = $2) RETURNING id`,
      [user.id, user.organizationId, user.email],
    );
    const payloads = { field: 'recordId', values: erased.map(({ id }) => id) };
    await this.outbox.cancel(tx, MAIL_TOPIC, { payloads });
  }

  /** Every address at which a user was written to. */
  async recipientsOf(sql: Sql, userId: string): Promise<string[]> {
    const records = await sql.manager.find(MailRecord, {
      select: { recipient: true },
      where: { userId },
    });
    return records.map(({ recipient }) => recipient);
  }
}
