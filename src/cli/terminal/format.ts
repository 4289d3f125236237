import Table from 'cli-table3';

/** Control characters move the cursor and start escapes; the others reorder or break a line. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const LINES = ['top', 'bottom', 'left', 'right', 'mid'].flatMap((line) =>
  ['', '-left', '-mid', '-right'].map((corner): [string, string] => [line + corner, '']),
);
const PLAIN = {
  chars: { ...Object.fromEntries(LINES), middle: '  ' },
  style: { 'padding-left': 0, 'padding-right': 0, head: [], border: [] },
};

/** One line that a terminal shows and does not obey. */
export function harmless(text: string): string {
  return text.replace(
    UNSAFE,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The escapes that `harmless` adds are JSON's own, so the value is unchanged. */
export function asJson(value: unknown): string {
  return JSON.stringify(value, null, 2).split('\n').map(harmless).join('\n');
}

export function asTable(rows: object[], columns: string[]): string {
  const heading = columns.map((column) => column.replaceAll('_', ' ').toUpperCase());
  const cells = rows.map((row) => columns.map((column) => asCell(Reflect.get(row, column))));
  return aligned([heading, ...cells]);
}

/** One line for each value, with the keys of nested objects joined by dots. */
export function asRecord(record: object): string {
  const linesOf = (value: unknown, path: string[]): string[][] =>
    isRecord(value) && Object.keys(value).length > 0
      ? Object.entries(value).flatMap(([key, inner]) => linesOf(inner, [...path, key]))
      : [[harmless(path.join('.')), asCell(value)]];
  return aligned(linesOf(record, []));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function asCell(value: unknown): string {
  if (value == null) return '-';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(asCell).join(', ') || '-';
  return harmless(typeof value === 'string' ? value : JSON.stringify(value));
}

function aligned(rows: string[][]): string {
  const table = new Table(PLAIN);
  for (const row of rows) table.push(row);
  return table
    .toString()
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n');
}
