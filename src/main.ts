import { setTimeout as sleep } from 'node:timers/promises';
import {
  createLogger,
  LifecycleService,
  type Logger,
  readEnvironment,
  Settings,
  StartupError,
  tuneHeap,
} from './platform/index.js';
import { type Server, startServer } from './server.js';

/** Under the ten seconds after which container runtimes stop asking nicely. */
const SHUTDOWN_DEADLINE_MS = 9000;
/** What is left for requests and jobs after a delay that is too long to fit in that. */
const TIME_TO_FINISH_MS = 7000;

async function main(): Promise<void> {
  tuneHeap();
  const settings = new Settings(readEnvironment());
  const logger = createLogger(settings);
  const server = await startServer(settings, logger, (err) => {
    logger.error({ err }, 'The embedded database has failed');
    process.exit(1);
  });
  stopOnSignal(server, settings, logger);

  logger.info({ url: settings.publicUrl, docs: `${settings.publicUrl}/docs` }, 'Doorwell is ready');
  if (server.setupLink) {
    process.stdout.write(
      `\nCreate the first operator with this one-time link:\n\n  ${server.setupLink}\n\n`,
    );
  }
}

function stopOnSignal(server: Server, settings: Settings, logger: Logger): void {
  let stopping = false;
  const stop = async (signal: string): Promise<void> => {
    if (stopping) return; // npm and the terminal may both send it
    stopping = true;
    // SIGINT is someone at a terminal, with no load balancer to wait for.
    const delayMs = signal === 'SIGTERM' ? settings.shutdownDelaySeconds * 1000 : 0;
    const deadlineMs = Math.max(SHUTDOWN_DEADLINE_MS, delayMs + TIME_TO_FINISH_MS);
    server.app.get(LifecycleService).announceShutdown();
    logger.info({ signal }, 'Shutting down');
    setTimeout(() => {
      logger.error('Gave up waiting for requests and jobs to finish');
      process.exit(1);
    }, deadlineMs).unref();
    await sleep(delayMs);
    await server.stop();
    process.exit(0);
  };
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => void stop(signal));
}

main().catch((error: Error) => {
  process.stderr.write(`${error instanceof StartupError ? error.message : error.stack}\n`);
  process.exit(1);
});
