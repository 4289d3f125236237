import pg from 'pg';
import type { Logger } from '../../telemetry/index.js';
import { PRIMARY_CHECK } from './primary-only.js';

const SILENT_SECONDS = 5;

const silence = (): Error =>
  Object.assign(new Error(`The database has not answered for ${SILENT_SECONDS} seconds`), {
    code: 'ETIMEDOUT',
  });

/**
 * Tells a server that hangs from a statement that is slow, which no timeout on statements could.
 * It asks a question once a second, on a connection of its own. When that goes unanswered, it
 * closes every connection that was as silent, and new ones fail at once until there is an answer.
 */
export class Watchdog {
  private readonly clients = new Set<pg.Client>();
  private readonly pool: pg.Pool;
  private readonly timer: NodeJS.Timeout;
  private own?: pg.Client;
  private question?: { seconds: number; bytesRead: Map<pg.Client, number> };
  private hung = false;

  constructor(
    connection: pg.PoolConfig,
    private readonly logger: Logger,
  ) {
    const Client = observed(pg.Client, (client) => (this.own = client));
    this.pool = new pg.Pool({ ...connection, Client, max: 1, connectionTimeoutMillis: 0 });
    this.pool.on('error', () => undefined);
    this.timer = setInterval(() => this.tick(), 1000).unref();
    this.tick();
  }

  /** A pool's `Client`, whose connections are watched. */
  watching(Client: typeof pg.Client): typeof pg.Client {
    return observed(Client, (client) => {
      this.clients.add(client.once('end', () => this.clients.delete(client)));
      // The pool connects it right after making it.
      if (this.hung) process.nextTick(() => client.connection.stream.destroy(silence()));
    });
  }

  closeAll(why: Error): void {
    for (const client of this.clients) client.connection.stream.destroy(why);
  }

  close(): void {
    clearInterval(this.timer);
    void this.pool.end();
    this.own?.connection.stream.destroy();
  }

  /** Counts ticks and not time, so that a pause of this process is not blamed on the server. */
  private tick(): void {
    if (!this.question) return this.ask();
    if (++this.question.seconds < SILENT_SECONDS) return;
    if (!this.hung) this.logger.error({ err: silence() }, 'The database hangs');
    this.hung = true;
    for (const [client, before] of this.question.bytesRead) {
      if (bytesRead(client) === before) client.connection.stream.destroy(silence());
    }
    this.question = undefined;
    this.own?.connection.stream.destroy();
    this.ask();
  }

  private ask(): void {
    const question = {
      seconds: 0,
      bytesRead: new Map([...this.clients].map((client) => [client, bytesRead(client)])),
    };
    this.question = question;
    // A refusal is an answer too. It ends the connection, so this one never stays with a standby.
    const answered = (): void => {
      if (this.question !== question) return;
      if (this.hung) this.logger.info('The database no longer hangs');
      this.question = undefined;
      this.hung = false;
    };
    this.pool.query(PRIMARY_CHECK.join('; ')).then(answered, answered);
  }
}

function observed(Client: typeof pg.Client, onNew: (client: pg.Client) => void): typeof pg.Client {
  return class extends Client {
    constructor(config?: string | pg.ClientConfig) {
      super(config);
      // A pool does not listen at all times, and an unheard error would end the process.
      onNew(this.on('error', () => undefined));
    }
  };
}

function bytesRead({ connection }: pg.Client): number {
  return (connection.stream as { bytesRead?: number }).bytesRead ?? 0;
}
