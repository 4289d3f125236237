import { isObject } from 'class-validator';
import { keyOf } from '../files/entry.js';
import { LeftOut } from '../problems.js';

/** How database tools write a missing value. `Null` is somebody's name. */
const NOTHING = new Set(['', 'NULL', 'null', '\\N']);

// Spreadsheets save a boolean in the language of their menus.
const YES = /^(true|t|yes|y|1(\.0+)?|on|x|wahr|ja|vrai|oui|verdadero|s[ií]|vero|waar)$/i;
const NO = /^(false|f|no|n|0(\.0+)?|off|falsch|nein|faux|non|falso|onwaar)$/i;

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-][\d:]+)?)?$/i;

const MAX_REMEMBERED = { names: 1000, length: 64 };
const keys = new Map<string, string>();

/** Every row asks for the same few names, a hundred times over. */
function rememberedKeyOf(name: string): string {
  const known = keys.get(name);
  if (known !== undefined) return known;
  if (keys.size === MAX_REMEMBERED.names) keys.clear();
  const key = keyOf(name);
  if (name.length <= MAX_REMEMBERED.length) keys.set(name, key);
  return key;
}

/** A record's values, by names in any spelling. Each getter takes the first name that has a value. */
export class Fields {
  private readonly values = new Map<string, unknown>();

  constructor(
    readonly raw: unknown,
    readonly isCsv: boolean = false,
  ) {
    for (const [name, value] of isObject(raw) ? Object.entries(raw) : []) {
      const key = rememberedKeyOf(name);
      const isNothing = value === null || (typeof value === 'string' && NOTHING.has(value.trim()));
      this.values.set(key, this.values.get(key) ?? (isNothing ? undefined : value));
    }
  }

  /** Whether the record has one of these fields, even if it is empty. */
  has(...names: string[]): boolean {
    return names.some((name) => this.values.has(rememberedKeyOf(name)));
  }

  value(...names: string[]): unknown {
    return this.find(names)?.value;
  }

  text(...names: string[]): string | undefined {
    return this.read(names, 'text', (value) => {
      if (typeof value === 'string') return value.trim();
      // A larger number has lost its last digits by now.
      return Number.isSafeInteger(value) ? `${value as number}` : undefined;
    });
  }

  integer(...names: string[]): number | undefined {
    return this.read(names, 'a whole number', (value) =>
      /^\d+$/.test(wordOf(value)) ? Number(value) : undefined,
    );
  }

  flag(...names: string[]): boolean | undefined {
    return this.read(names, 'true or false', (value) => flagOf(wordOf(value)));
  }

  /** Whether a time such as `deleted_at` is set. That needs no guess at how it is written. */
  isSet(...names: string[]): boolean {
    const isTime = (value: unknown): boolean | undefined => {
      const word = wordOf(unwrapped(value));
      return flagOf(word) ?? (/\d/.test(word) ? /[1-9]/.test(word) : undefined);
    };
    return this.read(names, 'a time', isTime) ?? false;
  }

  /** ISO 8601, in UTC unless it has a zone, or Unix time in seconds or milliseconds. */
  time(...names: string[]): Date | undefined {
    return this.read(names, 'a time such as 2024-01-31T09:00:00Z', (value) => {
      const time = timeOf(wordOf(unwrapped(value)));
      return time && !isNaN(+time) ? time : undefined;
    });
  }

  /** CSV, and some JSON too, holds an object as JSON text. PHP writes an empty one as `[]`. */
  object(...names: string[]): object | undefined {
    return this.read(names, 'a JSON object', (value) => {
      const object = fromJson(value);
      if (Array.isArray(object) && object.length === 0) return {};
      return isObject(object) ? object : undefined;
    });
  }

  nested(name: string): Fields {
    return new Fields(this.object(name));
  }

  list(name: string): Fields[] {
    const items = this.read([name], 'a list', (value) => {
      const list = fromJson(value);
      return Array.isArray(list) ? (list as unknown[]) : undefined;
    });
    return items?.map((item) => new Fields(item)) ?? [];
  }

  private find(names: string[]): { name: string; value: unknown } | undefined {
    for (const name of names) {
      const value = this.values.get(rememberedKeyOf(name));
      if (value !== undefined) return { name, value };
    }
  }

  private read<T>(
    names: string[],
    expected: string,
    convert: (value: unknown) => T | undefined,
  ): T | undefined {
    const found = this.find(names);
    if (!found) return undefined;
    const converted = convert(found.value);
    if (converted === undefined) throw new LeftOut(`${found.name} is not ${expected}.`);
    return converted;
  }
}

const wordOf = (value: unknown): string =>
  typeof value === 'object' ? '' : `${value as string}`.trim();

const flagOf = (word: string): boolean | undefined =>
  YES.test(word) ? true : NO.test(word) ? false : undefined;

/** MongoDB's exports write a time as `{"$date": …}`. */
const unwrapped = (value: unknown): unknown => (value as { $date?: unknown }).$date ?? value;

function timeOf(word: string): Date | undefined {
  if (/^\d{9,13}(\.\d+)?$/.test(word)) return new Date(+word * (+word < 1e10 ? 1000 : 1));
  const [, day, time = '00:00', zone = 'Z'] = ISO_TIME.exec(word.replaceAll('/', '-')) ?? [];
  const offset = zone.replace(/^UTC$/i, 'Z').replace(/^[+-]\d\d$/, '$&:00');
  return day ? new Date(`${day}T${time}${offset}`) : undefined;
}

function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return undefined;
  }
}
