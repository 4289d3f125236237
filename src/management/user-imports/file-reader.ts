import { hash } from 'node:crypto';
import { isObject } from 'class-validator';
import {
  type ForeignHash,
  MAX_TYPED_PASSWORD_LENGTH,
  whyUnusable,
} from '../../authentication/credentials/index.js';
import { usernameKey } from '../../identity/users/index.js';
import { isEmailAddress, normalizeEmail, payloadTooLarge } from '../../platform/index.js';
import { entriesOf } from './files/entries.js';
import { EMAIL_COLUMNS, type Entry } from './files/entry.js';
import { Fields } from './formats/fields.js';
import { readFirebaseConfig } from './formats/firebase-config.js';
import { FIREBASE_CSV } from './formats/firebase.js';
import { badHash, type FirebaseParameters } from './formats/hashes.js';
import { formatOf, FORMATS } from './formats/index.js';
import { MAX_PLAIN_PASSWORDS, MAX_ROWS } from './limits.js';
import { badFile, INVALID_ADDRESS, LeftOut, shown } from './problems.js';
import type { SourceUser, StagedRow } from './source-user.js';
import type { FormatName } from './user-import.entity.js';
import { type DayOrders, narrow } from './day-orders.js';
import { IgnoredColumns } from './ignored-columns.js';

export interface ReadingOptions {
  format?: FormatName;
  hashConfig?: string;
  forceEnrollment?: boolean;
  hashPlain(password: string): Promise<ForeignHash>;
}

/** Turns one uploaded file into rows that are ready to import, or that say why they are not. */
export class FileReader {
  format: FormatName;
  total = 0;
  passwords = 0;
  lostFactors = 0;
  readonly ignored = new IgnoredColumns();
  readonly dayOrders: DayOrders = {};

  private plainPasswords = 0;
  private readonly config?: FirebaseParameters;
  /** By a digest of the address, which unlike the address keeps no part of the file alive. */
  private readonly firstRows = new Map<string, number>();
  private readonly usernames = new Set<string>();

  constructor(private readonly options: ReadingOptions) {
    this.format = options.format ?? 'csv';
    if (options.hashConfig) this.config = readFirebaseConfig(options.hashConfig);
  }

  async *rowsOf(file: AsyncIterable<Buffer>): AsyncGenerator<StagedRow> {
    for await (const entry of entriesOf(file, FIREBASE_CSV)) {
      const row = await this.read(entry);
      if (!row) continue;
      if (++this.total > MAX_ROWS)
        throw payloadTooLarge({ message: `file has more than ${MAX_ROWS} rows: split it` });
      yield row;
    }
    if (this.total === 0)
      throw badFile('holds no users: they belong under a header, in an array, or under "users"');
  }

  private async read(entry: Entry): Promise<StagedRow | undefined> {
    const { row } = entry;
    let email: string | null = null;
    try {
      const fields = this.fieldsOf(entry);
      if (!fields) return undefined;
      const address = normalizeEmail(fields.text(...EMAIL_COLUMNS) ?? '');
      if (isEmailAddress(address)) email = address;
      if (entry.problem) throw new LeftOut(entry.problem);

      const { plainPassword, ...user } = FORMATS[this.format].read(fields, this.config);
      this.ignored.add(fields.unread());
      if (!address) throw new LeftOut('It has no email address.');
      if (!email)
        return { row, email: refusedAddress(address), outcome: 'failed', reason: INVALID_ADDRESS };
      user.lostFactor &&= !user.totp;
      if (user.lostFactor && this.options.forceEnrollment) user.mustEnroll = true;
      if (plainPassword) user.password = await this.hashPlain(plainPassword);
      this.admit(row, email, user);
      this.dropRepeatedUsername(user);
      return { row, email, user };
    } catch (error) {
      if (!(error instanceof LeftOut)) throw error;
      return { row, email, outcome: error.outcome, reason: error.message, causes: error.causes };
    }
  }

  private fieldsOf({ fields: raw, isCsv, problem }: Entry): Fields | undefined {
    if (!isObject(raw)) throw new LeftOut(problem ?? 'It is not a JSON object.');
    const fields = new Fields(raw, isCsv);
    // A source's first users may have none of its marks, and then read the same as plain rows.
    if (!this.options.format && this.format === 'csv') this.format = formatOf(fields);
    const format = FORMATS[this.format];
    return format.unwrap ? format.unwrap(fields) : fields;
  }

  private hashPlain(password: string): Promise<ForeignHash> {
    if (password.length > MAX_TYPED_PASSWORD_LENGTH)
      throw new LeftOut(`The password is over ${MAX_TYPED_PASSWORD_LENGTH} characters long.`);
    if (++this.plainPasswords <= MAX_PLAIN_PASSWORDS) return this.options.hashPlain(password);
    throw new LeftOut(`A file may hold only ${MAX_PLAIN_PASSWORDS} passwords that are not hashed.`);
  }

  private admit(
    row: number,
    email: string,
    { password, lostFactor, pendingDates = [] }: SourceUser,
  ): void {
    const problem = password && whyUnusable(password);
    if (problem) throw badHash(problem);
    const key = digestOf(email);
    const first = this.firstRows.get(key);
    if (first)
      throw new LeftOut(`Row ${first} has the same address.`, 'skipped', [
        'An earlier row has the same address.',
      ]);
    this.firstRows.set(key, row);
    if (password) this.passwords += 1;
    if (lostFactor) this.lostFactors += 1;
    for (const date of pendingDates) narrow(this.dayOrders, date);
  }

  /** Here, and not as they are written, so that a dry run reports it too. */
  private dropRepeatedUsername({ profile, notes }: SourceUser): void {
    if (!profile.username) return;
    const key = digestOf(usernameKey(profile.username));
    if (!this.usernames.has(key)) return void this.usernames.add(key);
    profile.username = undefined;
    notes.push('An earlier row has the same username. It was left out.');
  }
}

const digestOf = (text: string): string => hash('sha256', text, 'buffer').toString('latin1', 0, 12);

/** The report names it, unless it may be a hash or a key that has slipped into that column. */
function refusedAddress(text: string): string | null {
  const mayBeSecret =
    text.split('$').length > 2 || (!text.includes('@') && /[a-z\d+/]{16}/.test(text));
  return mayBeSecret ? null : shown(text, 255);
}
