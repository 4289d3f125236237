import { pipeline } from 'node:stream';
import { CsvError, type Info, type Options, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { MAX_LINE_BYTES, MEGABYTE } from '../limits.js';
import { badFile } from '../problems.js';
import { EMAIL_COLUMNS, type Entry, keyOf } from './entry.js';
import { skipping } from './streams.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_LINES_ABOVE_HEADER = 50;
const EMAIL_KEYS = EMAIL_COLUMNS.map(keyOf);

const LENIENT: Options = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: MAX_LINE_BYTES,
};

/** A kind of file that has no header, and is known by its rows. */
export interface HeadlessCsv {
  recognizes(cells: string[]): boolean;
  fieldsOf(cells: string[]): object;
}

interface Layout {
  delimiter: string;
  /** The lines and characters above the table, which may be any text. */
  above: { lines: number; length: number };
  header?: string[];
}

/** @param head the beginning of `text` */
export async function* csvEntries(
  head: string,
  text: AsyncIterable<string>,
  headless: HeadlessCsv,
): AsyncGenerator<Entry> {
  const { delimiter, above, header } = layoutOf(head, headless);
  const options = { ...LENIENT, delimiter, skip_empty_lines: true, info: true };
  const records = pipeline(skipping(above.length, text), parse(options), () => undefined);
  const rowAt = (info: Info): number => above.lines + info.records + info.empty_lines;
  try {
    for await (const { record, info } of records as AsyncIterable<{
      record: string[];
      info: Info;
    }>) {
      const cells = record.map((cell) => cell.trim());
      if (isFiller(cells, header)) continue;
      const fields = header ? named(header, cells) : headless.fieldsOf(cells);
      yield { row: rowAt(info), fields, isCsv: true, problem: problemOf(cells, delimiter, header) };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const problem =
      error.code === 'CSV_MAX_RECORD_SIZE'
        ? `a row of over ${MAX_LINE_BYTES / MEGABYTE} MB, or a quote that is never closed`
        : 'a quote that is never closed';
    throw badFile(`has ${problem}, in row ${rowAt(error as unknown as Info) + 1}`);
  }
}

function layoutOf(head: string, headless: HeadlessCsv): Layout {
  const above = { lines: 0, length: 0 };
  for (const line of head.split(/(?<=\n|\r(?!\n))/, MAX_LINES_ABOVE_HEADER + 1)) {
    for (const delimiter of DELIMITERS) {
      const cells = cellsOf(line, delimiter);
      if (cells.some((cell) => EMAIL_KEYS.includes(keyOf(cell))) && fits(line, delimiter, cells))
        return { delimiter, above, header: distinct(cells) };
      if (headless.recognizes(cells)) return { delimiter, above };
    }
    above.lines += 1;
    above.length += line.length;
  }
  throw badFile(
    `is neither JSON nor CSV with a header: none of its first ${MAX_LINES_ABOVE_HEADER} lines has a column named "email"`,
  );
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return (parseAll(line, { ...LENIENT, delimiter })[0] ?? []).map((cell) => cell.trim());
  } catch {
    return []; // a title with a stray quote
  }
}

/** `email;` is one cell to a comma, and `# email` is a comment. */
const fits = (line: string, delimiter: string, cells: string[]): boolean =>
  cells.length > 1 ||
  !['#', ...DELIMITERS].some((mark) => mark !== delimiter && line.includes(mark));

function distinct(header: string[]): string[] {
  const seen = new Set<string>();
  for (const name of header) {
    const key = keyOf(name);
    if (key && seen.has(key)) throw badFile(`has two columns named "${name.slice(0, 50)}"`);
    seen.add(key);
  }
  return header;
}

/** An empty row, a comment, or the header, which joined files repeat. */
function isFiller(cells: string[], header?: string[]): boolean {
  if (cells.every((cell) => cell === '')) return true;
  if (cells[0]?.startsWith('#') && !cells.some((cell) => cell.includes('@'))) return true;
  return header?.every((name, index) => name === (cells[index] ?? '')) ?? false;
}

/** A short row lacks its last cells, which spreadsheets leave out when they are empty. */
const named = (header: string[], cells: string[]): object =>
  Object.fromEntries(header.map((name, index) => [name, cells[index] ?? '']));

/** Either fault moves values into other columns, where one person could get another's hash. */
function problemOf(cells: string[], delimiter: string, header?: string[]): string | undefined {
  const holdsRows = (cell: string): boolean =>
    /[\r\n]/.test(cell) && cell.includes('@') && cell.includes(delimiter) && !cell.startsWith('{');
  if (cells.some(holdsRows)) return 'A quote is not closed, so a cell runs on into the next lines.';
  if (header && cells.slice(header.length).some(Boolean))
    return `It has more cells than the header. Quote any value that holds "${delimiter}".`;
}
