import { Readable } from 'node:stream';
import type { Type } from '@nestjs/common';
import { type Options, stringify } from 'csv-stringify/sync';
import { CSV_CELLS, fieldsOf } from '../../../platform/index.js';
import type { ExportFormat } from './export.dto.js';

/** Rows in batches, each read only when the one before it has been sent. */
export interface Rows {
  columns: string[];
  batches: AsyncIterable<object[]>;
}

export const CONTENT_TYPES: Record<ExportFormat, string> = {
  json: 'application/json; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
};

const CSV: Options = { ...CSV_CELLS, record_delimiter: 'windows' };

export function columnsOf(view: Type): string[] {
  return [...(fieldsOf(view)?.keys() ?? [])];
}

export function fileOf(rows: Rows, format: ExportFormat): Readable {
  return Readable.from(format === 'csv' ? asCsv(rows) : asJson(rows), { objectMode: false });
}

async function* asCsv({ columns, batches }: Rows): AsyncGenerator<string> {
  yield stringify([columns], CSV);
  for await (const batch of batches) yield stringify(batch, { ...CSV, columns });
}

/** An array, with one row to a line. */
async function* asJson({ batches }: Rows): AsyncGenerator<string> {
  let separator = '\n';
  yield '[';
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    yield separator + batch.map((row) => JSON.stringify(row)).join(',\n');
    separator = ',\n';
  }
  yield '\n]\n';
}
