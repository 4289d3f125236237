import { createRequire } from 'node:module';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type pg from 'pg';
import type { FromWorker, ToWorker, WorkerSettings } from './thread-messages.js';
import { WorkerSockets } from './worker-sockets.js';

export interface EmbeddedDatabase {
  /** Settings for `pg`, or for anything that passes its own on to `pg`. */
  connection: pg.PoolConfig;
  /** Ends all connections, checkpoints and unlocks the directory. Safe to call twice. */
  stop(): Promise<void>;
}

export interface EmbeddedDatabaseOptions {
  /** Called once if the database dies after it has started. It does not restart by itself. */
  onFailure?: (error: Error) => void;
  /** How often to vacuum, analyse and checkpoint. */
  maintenanceIntervalMs?: number;
  /** How long a transaction may idle while other connections wait for it. */
  stallTimeoutMs?: number;
}

/** Opens the cluster in `<dataDir>/postgres`, creating it on first use. */
export async function startEmbeddedDatabase(
  dataDir: string,
  {
    onFailure,
    maintenanceIntervalMs = 60_000,
    stallTimeoutMs = 10_000,
  }: EmbeddedDatabaseOptions = {},
): Promise<EmbeddedDatabase> {
  const worker = spawnWorker({
    dataDir: path.resolve(dataDir),
    maintenanceIntervalMs,
    stallTimeoutMs,
  });
  const sockets = new WorkerSockets(worker);
  const exit = exitReason(worker);
  await readiness(worker, exit);

  let stopping: Promise<void> | undefined;
  let died = false;
  void exit.then((reason) => {
    if (stopping) return sockets.shutDown('The embedded database has been stopped');
    died = true;
    const message = `The embedded database failed: ${reason ?? 'its worker thread exited'}`;
    sockets.shutDown(message);
    onFailure?.(new Error(message));
  });

  async function stopWorker(): Promise<void> {
    if (died) return;
    worker.postMessage({ type: 'stop' } satisfies ToWorker);
    const reason = await exit;
    if (reason) throw new Error(`The embedded database did not stop cleanly: ${reason}`);
  }

  return {
    connection: {
      stream: () => sockets.create(),
      // Spelled out so that `pg` does not take them from PG* environment variables.
      host: 'embedded',
      user: 'postgres',
      database: 'postgres',
      ssl: false,
    },
    stop: () => (stopping ??= stopWorker()),
  };
}

function spawnWorker(settings: WorkerSettings): Worker {
  return new Worker(createRequire(import.meta.url).resolve('#embedded-worker'), {
    workerData: settings,
    // Some of the parent's flags, such as --input-type, keep a worker from starting.
    execArgv: [],
    // However the worker ends, Node closes its files, and that releases the directory lock.
    trackUnmanagedFds: true,
    // PostgreSQL's depth check sees only WebAssembly's own stack. The thread's must outlast that
    // one, or a deeply nested value would kill the database instead of failing its query.
    resourceLimits: { stackSizeMb: 256 },
  });
}

/** Resolves once the thread is gone: with what went wrong, or with nothing after a clean exit. */
function exitReason(worker: Worker): Promise<string | undefined> {
  let reason: string | undefined;
  worker.on('message', (message: FromWorker) => {
    if (message.type === 'failed') reason ??= message.reason;
  });
  worker.on('error', (error) => (reason ??= error.message));
  return new Promise((resolve) => {
    worker.once('exit', (code) => {
      resolve(reason ?? (code === 0 ? undefined : `its worker thread exited with code ${code}`));
    });
  });
}

function readiness(worker: Worker, exit: Promise<string | undefined>): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.once('message', (message: FromWorker) => {
      if (message.type === 'ready') resolve();
    });
    void exit.then((reason = 'its worker thread exited') => {
      reject(new Error(`The embedded database cannot start: ${reason}`));
    });
  });
}
