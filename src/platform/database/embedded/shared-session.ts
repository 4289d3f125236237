import pg from 'pg';
import { type Connection, DEFAULT_SEARCH_PATH } from './connection.js';
import type { Engine } from './engine.js';
import {
  Backend,
  encode,
  endsRequest,
  Frontend,
  HEADER_SIZE,
  IDLE,
  readString,
  sqlOf,
} from './protocol.js';

export interface SessionReply {
  answers: Buffer[];
  notifications: Buffer[];
  /** No transaction is open, so the session may pass to another connection. */
  idle: boolean;
}

/**
 * PGlite cannot wait for COPY data and would die of its absence. Sent after every query, this
 * turns `COPY FROM STDIN` into an ordinary error; PostgreSQL ignores it at any other time.
 */
const REFUSE_COPY = encode(Frontend.CopyFail, 'not supported by the embedded database');

/** Makes the one session look, to whichever connection holds it, like that connection's own. */
export class SharedSession {
  private searchPath = DEFAULT_SEARCH_PATH;
  private settingsTouched = false;

  constructor(
    private readonly engine: Engine,
    private readonly connections: ReadonlyMap<number, Connection>,
  ) {}

  /** Call between transactions. False if PostgreSQL refuses the connection's search path. */
  handTo({ searchPath }: Connection): boolean {
    if (searchPath === this.searchPath) return true;
    const sql = `SELECT pg_catalog.set_config('search_path', ${pg.escapeLiteral(searchPath)}, false)`;
    const answers = this.engine.exchange([encode(Frontend.Query, sql)]);
    if (answers.some((answer) => answer[0] === Backend.Error)) return false;
    this.searchPath = searchPath;
    return true;
  }

  run(connection: Connection, request: Buffer[]): SessionReply {
    const isSimpleQuery = request.at(-1)?.[0] === Frontend.Query;
    const answers: Buffer[] = [];
    const notifications: Buffer[] = [];
    const tags: string[] = [];
    let ready: Buffer | undefined;
    let failed = false;

    for (const message of this.engine.exchange(
      isSimpleQuery ? [...request, REFUSE_COPY] : request,
    )) {
      if (message[0] === Backend.Notification) notifications.push(message);
      else if (message[0] === Backend.ReadyForQuery) ready = message;
      else answers.push(message);
      if (message[0] === Backend.CommandComplete) tags.push(readString(message));
      if (message[0] === Backend.Error) failed = true;
    }

    // PGlite says ReadyForQuery more often than a server does. The client expects exactly one.
    if (!request.some(endsRequest)) ready = undefined;
    if (ready) answers.push(ready);

    if (tags.includes('SET') || tags.includes('RESET')) this.settingsTouched = true;
    if (tags.includes('LISTEN') || tags.includes('UNLISTEN')) {
      connection.subscriptions.record(request.map(sqlOf).join('\n'));
    }

    const idle = ready?.[HEADER_SIZE] === IDLE;
    if (idle) this.endTransaction(connection, !failed && tags.at(-1) !== 'ROLLBACK');
    return { answers, notifications, idle };
  }

  /** Frees what a closed connection left in the session. Call between transactions. */
  forget({ statements, subscriptions }: Connection): void {
    this.engine.exchange([...statements.closeAll(), encode(Frontend.Sync)]);
    if (subscriptions.channels.size > 0) this.listenForEveryone();
  }

  private endTransaction(connection: Connection, committed: boolean): void {
    if (connection.subscriptions.endTransaction(committed)) this.listenForEveryone();
    if (this.settingsTouched) {
      this.settingsTouched = false;
      this.searchPath = this.engine.query('SHOW search_path').join();
      connection.searchPath = this.searchPath;
    }
  }

  private listenForEveryone(): void {
    const channels = [...this.connections.values()].flatMap(({ subscriptions }) => [
      ...subscriptions.channels,
    ]);
    const commands = [...new Set(channels)].map(
      (channel) => `LISTEN ${pg.escapeIdentifier(channel)}`,
    );
    this.engine.query(['UNLISTEN *', ...commands].join(';'));
  }
}
