import { Connection } from './connection.js';
import type { Engine } from './engine.js';
import { channelOf, fatalError, Frontend, greeting, splitMessages } from './protocol.js';
import { SharedSession } from './shared-session.js';

const INVALID_PARAMETER_VALUE = '22023';
const IDLE_IN_TRANSACTION_TIMEOUT = '25P03';
const ADMIN_SHUTDOWN = '57P01';

export interface Transport {
  send(connectionId: number, messages: Buffer[]): void;
  close(connectionId: number): void;
}

/** Lends the one session to many connections, a transaction at a time, in order of arrival. */
export class Multiplexer {
  private readonly connections = new Map<number, Connection>();
  /** Connections that we ended, whose last messages may still be on their way. */
  private readonly evicted = new Set<number>();
  private readonly waiting = new Set<Connection>();
  private readonly chores: (() => void)[] = [];
  private readonly session: SharedSession;
  /** The connection whose transaction is open. */
  private holder: Connection | undefined;
  private stallTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly stallTimeoutMs: number,
    private readonly transport: Transport,
  ) {
    this.session = new SharedSession(engine, this.connections);
  }

  receive(connectionId: number, bytes: Buffer): void {
    if (this.evicted.has(connectionId)) return;
    const connection = this.connections.get(connectionId);
    if (!connection) {
      this.connections.set(connectionId, new Connection(connectionId, bytes));
      return this.transport.send(connectionId, greeting());
    }

    for (const message of splitMessages(bytes)) {
      // The client closes its stream after Terminate, and a COPY has failed before it can say so.
      if (message[0] !== Frontend.Terminate && message[0] !== Frontend.CopyFail)
        connection.enqueue(message);
    }
    if (connection.hasRequest) this.waiting.add(connection);
    this.dispatch();
  }

  disconnect(connectionId: number): void {
    this.evicted.delete(connectionId);
    const connection = this.connections.get(connectionId);
    if (connection) this.remove(connection);
    this.dispatch();
  }

  /** Runs the chore as soon as no transaction is open, ahead of every waiting connection. */
  betweenTransactions<T>(chore: () => T): Promise<T> {
    return new Promise((resolve) => {
      this.chores.push(() => resolve(chore()));
      this.dispatch();
    });
  }

  shutDown(): void {
    for (const connection of this.connections.values()) {
      this.evict(
        connection,
        ADMIN_SHUTDOWN,
        'terminating connection because the embedded database is stopping',
      );
    }
  }

  private dispatch(): void {
    for (;;) {
      while (!this.holder && this.chores.length > 0) this.chores.shift()?.();
      const next = this.holder ?? this.waiting.values().next().value;
      if (!next?.hasRequest) break;
      this.serve(next);
    }
    this.watchForStall();
  }

  private serve(connection: Connection): void {
    this.clearStallTimer();
    if (!this.holder && !this.session.handTo(connection)) {
      return this.evict(
        connection,
        INVALID_PARAMETER_VALUE,
        `invalid search_path: ${connection.searchPath}`,
      );
    }
    const { answers, notifications, idle } = this.session.run(connection, connection.takeRequest());
    this.holder = idle ? undefined : connection;

    this.waiting.delete(connection);
    if (connection.hasRequest) this.waiting.add(connection);
    if (notifications.length > 0) this.fanOut(notifications);
    this.transport.send(connection.id, answers);
  }

  private fanOut(notifications: Buffer[]): void {
    for (const { id, subscriptions } of this.connections.values()) {
      const wanted = notifications.filter((message) =>
        subscriptions.channels.has(channelOf(message)),
      );
      if (wanted.length > 0) this.transport.send(id, wanted);
    }
  }

  /** A transaction that awaits another connection's query would otherwise hang everyone for good. */
  private watchForStall(): void {
    const { holder } = this;
    if (!holder || this.waiting.size === 0) return this.clearStallTimer();
    this.stallTimer ??= setTimeout(() => {
      this.evict(
        holder,
        IDLE_IN_TRANSACTION_TIMEOUT,
        `terminating connection because its transaction was idle for ${this.stallTimeoutMs} ms ` +
          'while other connections waited for the embedded database',
      );
      this.dispatch();
    }, this.stallTimeoutMs);
  }

  private clearStallTimer(): void {
    clearTimeout(this.stallTimer);
    this.stallTimer = undefined;
  }

  private evict(connection: Connection, sqlState: string, reason: string): void {
    this.remove(connection);
    this.evicted.add(connection.id);
    this.transport.send(connection.id, [fatalError(sqlState, reason)]);
    this.transport.close(connection.id);
  }

  private remove(connection: Connection): void {
    this.connections.delete(connection.id);
    this.waiting.delete(connection);
    this.chores.push(() => this.session.forget(connection));
    if (this.holder === connection) {
      this.clearStallTimer();
      this.engine.rollBack();
      this.holder = undefined;
    }
  }
}
