import pg from 'pg';
import utils from 'pg/lib/utils.js';
import type { PreparedStatement, Result } from './sql.js';

/** A statement with its parameters, as the wire carries them. */
export interface Call {
  statement: PreparedStatement;
  values: (string | Buffer | null)[];
}

/** What a connection has prepared under a name, and how to read its rows. */
interface Prepared {
  text: string;
  columns: { name: string; parse: (text: string) => unknown }[];
}

type Callback = (error: Error | null, results?: Result[]) => void;

const preparedOn = new WeakMap<pg.Connection, Map<string, Prepared>>();

export function callOf({ name, text }: PreparedStatement, values: unknown[] = []): Call {
  // pg keeps its own record of what it has prepared on a connection, so ours take other names.
  const statement = { name: `read:${name}`, text };
  return { statement, values: values.map((value) => utils.prepareValue(value)) };
}

/**
 * Runs reads in order, for the price of one round trip. If one fails, those after it do not run.
 * It leans on more of pg than pg documents, so only the change feed and `SharedReads` use it.
 */
export function roundTrip(pool: pg.Pool, calls: Call[]): Promise<Result[]> {
  return new Promise((resolve, reject) => {
    const sender = pool as { query(query: pg.Submittable, callback: Callback): unknown };
    sender.query(new RoundTrip(calls), (error, results = []) =>
      error ? reject(error) : resolve(results),
    );
  });
}

/**
 * A query of our own, by the driver's `Submittable` contract. The driver's own ends each statement
 * with a Sync, which costs a reply, and asks for its columns anew every time.
 */
export class RoundTrip implements pg.Submittable {
  /** Set by the driver. */
  callback!: Callback;
  /** Without names, nothing is left in the session and nothing is expected there. */
  namesStatements = true;
  private known = new Map<string, Prepared>();
  private readonly statements: Prepared[] = [];
  private readonly results: Result[] = [];
  private records: object[] = [];

  constructor(private readonly calls: Call[]) {}

  submit(connection: pg.Connection): void {
    this.known = preparedOn.get(connection) ?? this.known;
    preparedOn.set(connection, this.known);
    connection.stream.cork();
    for (const { statement, values } of this.calls) {
      const name = this.namesStatements ? statement.name : '';
      const known = this.known.get(name);
      const isPrepared = known?.text === statement.text;
      this.statements.push(isPrepared ? known : this.prepare(connection, name, statement.text));
      connection.bind({ statement: name, values }, true);
      if (!isPrepared) connection.describe({ type: 'P' }, true);
      connection.execute(null, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.running.columns = fields.map(({ name, dataTypeID }) => ({
      name,
      parse: pg.types.getTypeParser(dataTypeID) as (text: string) => unknown,
    }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const record: Record<string, unknown> = {};
    this.running.columns.forEach(({ name, parse }, at) => {
      const text = fields[at] ?? null;
      record[name] = text === null ? null : parse(text);
    });
    this.records.push(record);
  }

  handleCommandComplete(): void {
    this.results.push({ records: this.records });
    this.records = [];
  }

  handleReadyForQuery(): void {
    this.callback(null, this.results);
  }

  handleError(error: Error): void {
    // The server skipped the rest, so it may lack statements that we had counted as prepared.
    for (const { statement } of this.calls) this.known.delete(statement.name);
    this.callback(error);
  }

  private get running(): Prepared {
    return this.statements[this.results.length] as Prepared;
  }

  private prepare(connection: pg.Connection, name: string, text: string): Prepared {
    connection.close({ type: 'S', name }, true); // no error if there is none
    connection.parse({ name, text, types: [] }, true);
    const prepared = { text, columns: [] };
    if (name) this.known.set(name, prepared);
    return prepared;
  }
}
