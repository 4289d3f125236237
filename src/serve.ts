import { setTimeout as sleep } from 'node:timers/promises';
import {
  announceReady,
  createLogger,
  LifecycleService,
  type Logger,
  onStopSignal,
  type Settings,
  tuneHeap,
} from './platform/index.js';
import { type Server, startServer } from './server.js';

/** The default: one process, with no primary. */
export async function serveAlone(settings: Settings): Promise<void> {
  tuneHeap();
  const logger = createLogger(settings);
  const server = await startServer(settings, logger, {
    onFailure: (err) => {
      logger.error({ err }, 'The embedded database has failed');
      process.exit(1);
    },
  });
  stopOnSignal(server, settings, logger);
  announceReady(settings, logger, server.setupLink);
}

export function stopOnSignal(server: Server, settings: Settings, logger: Logger): void {
  onStopSignal(settings, async ({ signal, delayMs, deadlineMs }) => {
    server.app.get(LifecycleService).announceShutdown();
    logger.info({ signal }, 'Shutting down');
    setTimeout(() => {
      logger.error('Gave up waiting for requests and jobs to finish');
      process.exit(1);
    }, deadlineMs).unref();
    await sleep(delayMs);
    await server.stop();
    process.exit(0);
  });
}
