import type { Settings } from './config/index.js';
import type { Logger } from './telemetry/logger.js';

/** Under the ten seconds after which container runtimes stop asking nicely. */
const SHUTDOWN_DEADLINE_MS = 9000;
/** What is left for requests and jobs after a delay that is too long to fit in that. */
const TIME_TO_FINISH_MS = 7000;

export interface Shutdown {
  signal: NodeJS.Signals;
  /** How long to serve on while `/ready` fails. */
  delayMs: number;
  /** When to give up on requests and jobs. */
  deadlineMs: number;
}

export function announceReady(settings: Settings, logger: Logger, setupLink?: string): void {
  const { publicUrl, adminUrl, adminPort } = settings;
  logger.info(
    { url: publicUrl, admin_url: adminPort && adminUrl, docs: `${adminUrl}/docs` },
    'Doorwell is ready',
  );
  if (setupLink) {
    process.stdout.write(
      `\nCreate the first operator with this one-time link:\n\n  ${setupLink}\n\n`,
    );
  }
}

/** Calls `stop` for the first signal only, because npm and the terminal may both send one. */
export function onStopSignal(settings: Settings, stop: (shutdown: Shutdown) => unknown): void {
  let stopping = false;
  for (const signal of ['SIGTERM', 'SIGINT'] as const) {
    process.on(signal, () => {
      if (stopping) return;
      stopping = true;
      // SIGINT is someone at a terminal, with no load balancer to wait for.
      const delayMs = signal === 'SIGTERM' ? settings.shutdownDelaySeconds * 1000 : 0;
      const deadlineMs = Math.max(SHUTDOWN_DEADLINE_MS, delayMs + TIME_TO_FINISH_MS);
      stop({ signal, delayMs, deadlineMs });
    });
  }
}
