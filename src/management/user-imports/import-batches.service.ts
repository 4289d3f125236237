import { Injectable } from '@nestjs/common';
import { Database, Secrets, type Sql, type Transaction } from '../../platform/index.js';
import { MEGABYTE } from './limits.js';
import type { StagedRow } from './source-user.js';
import { UserImportBatch } from './user-import.entity.js';

/** Small, because the embedded database serves nobody else during a transaction. */
const BATCH_ROWS = 500;
const BATCH_LENGTH = MEGABYTE;

const TAKE_FIRST = `
  DELETE FROM user_import_batches WHERE import_id = $1
    AND position = (SELECT min(position) FROM user_import_batches WHERE import_id = $1)
  RETURNING sealed`;

/** An upload at rest: in the database, where any node finds it, and never in the clear. */
@Injectable()
export class ImportBatchesService {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
  ) {}

  async store(importId: string, rows: AsyncIterable<StagedRow>): Promise<void> {
    let position = 0;
    for await (const json of inBatches(rows)) {
      const sealed = this.secrets.encrypt(json, `user-import:${importId}`);
      await this.database.manager.insert(UserImportBatch, {
        importId,
        position: position++,
        sealed,
      });
    }
  }

  /** A rollback puts the batch back, so each row is imported once, wherever the job is cut off. */
  async take(tx: Transaction, importId: string): Promise<StagedRow[] | undefined> {
    const batch = await tx.row<{ sealed: string }>(TAKE_FIRST, [importId]);
    const json = batch && this.secrets.decrypt(batch.sealed, `user-import:${importId}`);
    return json ? (JSON.parse(json) as StagedRow[]) : undefined;
  }

  async drop(sql: Sql, importId: string): Promise<void> {
    await sql.manager.delete(UserImportBatch, { importId });
  }
}

async function* inBatches(rows: AsyncIterable<StagedRow>): AsyncGenerator<string> {
  let items: string[] = [];
  let length = 0;
  for await (const row of rows) {
    const item = JSON.stringify(row);
    items.push(item);
    length += item.length;
    if (items.length < BATCH_ROWS && length < BATCH_LENGTH) continue;
    yield `[${items.join()}]`;
    [items, length] = [[], 0];
  }
  if (items.length > 0) yield `[${items.join()}]`;
}
