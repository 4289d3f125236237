import { Injectable } from '@nestjs/common';
import { MoreThan, type SelectQueryBuilder } from 'typeorm';
import {
  Database,
  type PageWindow,
  ReportsService,
  type Slice,
  withoutUndefined,
} from '../../platform/index.js';
import { MAX_CAUSES } from './limits.js';
import type { ImportErrorsFilter, UserImportCauseView } from './user-import.dto.js';
import { type UserImport, UserImportError } from './user-import.entity.js';

const ROWS_AT_A_TIME = 2000;
const CAUSES = 'coalesce(e.causes, ARRAY[e.reason])';

const GROUPS = `
  SELECT outcome, cause, count(*)::integer AS rows
  FROM user_import_errors e, unnest(${CAUSES}) AS cause WHERE import_id = $1
  GROUP BY outcome, cause
  ORDER BY outcome = 'failed' DESC, outcome = 'skipped' DESC, rows DESC, cause LIMIT ${MAX_CAUSES}`;

/** What an import left out. */
@Injectable()
export class ImportReportsService {
  constructor(
    private readonly database: Database,
    private readonly reports: ReportsService,
  ) {}

  /** Failures first, so that no number of notes can bury them. */
  causes({ id, organizationId }: UserImport): Promise<UserImportCauseView[]> {
    return this.reports.run(organizationId, (sql) => sql.rows<UserImportCauseView>(GROUPS, [id]));
  }

  async page(
    job: UserImport,
    filter: ImportErrorsFilter,
    window: PageWindow,
  ): Promise<Slice<UserImportError>> {
    const [items, total] = await this.reports.query(
      job.organizationId,
      this.rows(job, filter),
      (rows) => rows.skip(window.skip).take(window.take).getManyAndCount(),
    );
    return { items, total, window };
  }

  async *all(job: UserImport, filter: ImportErrorsFilter): AsyncGenerator<UserImportError> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const batch = this.rows(job, filter)
        .andWhere({ row: MoreThan(after) })
        .limit(ROWS_AT_A_TIME);
      const found: UserImportError[] = await this.reports.batch(job.organizationId, batch);
      yield* found;
      after = found.at(ROWS_AT_A_TIME - 1)?.row;
    }
  }

  private rows(
    { id }: UserImport,
    { outcome, cause }: ImportErrorsFilter,
  ): SelectQueryBuilder<UserImportError> {
    const rows = this.database.manager
      .createQueryBuilder(UserImportError, 'e')
      .where(withoutUndefined({ importId: id, outcome }))
      .orderBy('e.row');
    return cause ? rows.andWhere(`:cause = ANY (${CAUSES})`, { cause }) : rows;
  }
}
