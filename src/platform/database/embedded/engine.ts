import { PGlite } from '@electric-sql/pglite';
import { DurableFs } from './durable-fs.js';
import { Backend, encode, errorText, firstColumn, Frontend, splitMessages } from './protocol.js';

const SETTINGS = [
  'fsync=on',
  // Emscripten's fdatasync does nothing.
  'wal_sync_method=fsync',
  // These two only limit the segments kept for reuse; checkpoints are up to `Maintenance`.
  'min_wal_size=32MB',
  'max_wal_size=64MB',
  'timezone=UTC',
  // The log serves only to explain a crash, and must not quote users' data.
  'log_min_messages=fatal',
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
];

/** The exit status with which PGlite unwinds the stack after an ordinary SQL error. */
const SQL_ERROR_STATUS = 100;

type Crash = (reason: string) => never;

/** PGlite's one PostgreSQL session, driven synchronously through the wire protocol. */
export class Engine {
  private constructor(
    private readonly pglite: PGlite,
    private readonly crash: Crash,
  ) {}

  /** `crash` is called when PostgreSQL cannot go on, and must end the thread. */
  static async open(clusterDir: string, crash: Crash): Promise<Engine> {
    let fatalLogLine: string | undefined;
    const explain = (error: unknown): string => fatalLogLine ?? messageOf(error);

    const pglite = await PGlite.create({
      fs: new DurableFs(clusterDir),
      startParams: [
        ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
        ...SETTINGS.flatMap((setting) => ['-c', setting]),
      ],
      onStderr: (line) => {
        fatalLogLine ??= /(?:FATAL|PANIC): .*/.exec(line)?.[0];
        return true;
      },
    }).catch((error: unknown) => crash(`PostgreSQL cannot open ${clusterDir}: ${explain(error)}`));

    onBackendDeath(pglite, (error) => crash(explain(error)));
    return new Engine(pglite, crash);
  }

  /** Runs protocol messages and returns the answers. */
  exchange(messages: Buffer[]): Buffer[] {
    const chunks: Buffer[] = [];
    // With `syncToFs` off, this has finished by the time it returns. The method that is
    // synchronous by name would also parse every answer and keep it in memory for good.
    this.pglite
      .execProtocolRawStream(Buffer.concat(messages), {
        syncToFs: false,
        onRawData: (chunk) => chunks.push(Buffer.from(chunk)),
      })
      .catch((error: unknown) => this.crash(messageOf(error)));
    return splitMessages(Buffer.concat(chunks));
  }

  /** Runs SQL of our own and returns the first column of each row. */
  query(sql: string): string[] {
    const answers = this.exchange([encode(Frontend.Query, sql)]);
    const error = answers.find((answer) => answer[0] === Backend.Error);
    if (error) throw new Error(`${sql} failed: ${errorText(error)}`);
    return answers.filter((answer) => answer[0] === Backend.DataRow).map(firstColumn);
  }

  /** Discards the current transaction, even one left halfway through an extended query. */
  rollBack(): void {
    // Sync alone would commit an implicit transaction; ROLLBACK alone is skipped after an error.
    const rollback = encode(Frontend.Query, 'ROLLBACK');
    this.exchange([rollback, encode(Frontend.Sync), rollback]);
  }

  async close(): Promise<void> {
    this.query('CHECKPOINT');
    await this.pglite.close();
  }
}

/**
 * PGlite swallows whatever its main loop throws and carries on, even after a PANIC or a failed
 * fsync. A backend in that state must not acknowledge another write.
 */
function onBackendDeath(pglite: PGlite, listener: (error: unknown) => never): void {
  const backend = pglite.Module;
  for (const name of ['_PostgresMainLoopOnce', '_PostgresMainLongJmp'] as const) {
    const step = backend[name];
    backend[name] = () => {
      try {
        step();
      } catch (error) {
        if ((error as { status?: number }).status !== SQL_ERROR_STATUS) listener(error);
        throw error;
      }
    };
  }
}

/** Emscripten throws objects that have a message but are not Errors. */
function messageOf(error: unknown): string {
  return (error as { message?: string }).message ?? String(error);
}
