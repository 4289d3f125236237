import cluster, { type Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { type Environment, type Settings, StartupError } from '../config/index.js';
import { WindowCounters } from '../http/window-counters.js';
import { announceReady, onStopSignal, type Shutdown } from '../process.js';
import { createLogger, type Logger } from '../telemetry/logger.js';
import { Channel } from './channel.js';
import type { Peer, PrimaryCalls, WorkerCalls, WorkerMetrics } from './primary.js';

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;
/** A worker that has lived this long was not part of a crash loop. */
const STABLE_AFTER_MS = 60_000;
/** A worker gives up by itself at the deadline, unless it is frozen. */
const KILL_AFTER_DEADLINE_MS = 500;
const METRICS_TIMEOUT_MS = 3000;

interface Child {
  number: number;
  worker: Worker;
  channel: Peer<WorkerCalls>;
  state: 'starting' | 'prepared' | 'serving';
  /** Why it could not start, in its own words. */
  failure?: string;
}

/** Makes this process the primary of `WORKERS` processes that run `script`. */
export function supervise(script: URL, environment: Environment, settings: Settings): void {
  if (!cluster.isPrimary)
    throw new StartupError("WORKERS cannot be used under a process manager's own cluster mode");
  cluster.setupPrimary({ exec: fileURLToPath(script), args: [] });
  new Supervisor(environment, settings, createLogger(settings)).start();
}

/** Starts, replaces and stops the workers, and keeps what they share. It opens no store. */
class Supervisor {
  private readonly children = new Set<Child>();
  private readonly counters = new WindowCounters({ answersCross: true });
  private readonly awaitingOthers: (() => void)[] = [];
  private phase: 'starting' | 'serving' | 'stopping' = 'starting';
  private isSetupClaimed = false;
  private setupLink?: string;
  private exitCode = 0;

  constructor(
    private readonly environment: Environment,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  start(): void {
    onStopSignal(this.settings, (shutdown) => this.stop(shutdown));
    for (let number = 1; number <= this.settings.workers; number++) this.fork(number, 0);
  }

  /** @param retryMs how long to wait before replacing it, should it die young */
  private fork(number: number, retryMs: number): void {
    if (this.phase === 'stopping') return;
    const startedAt = performance.now();
    const worker = cluster.fork();
    const handlers = this.handlersOf(() => child);
    const channel = new Channel<WorkerCalls, PrimaryCalls>(worker, handlers);
    const child: Child = { number, worker, channel, state: 'starting' };
    this.children.add(child);

    const ended = (how: string, isClean: boolean = false): void => {
      if (!this.children.delete(child)) return;
      if (this.phase === 'stopping') return this.leave(child, isClean);
      this.replace(child, how, performance.now() - startedAt < STABLE_AFTER_MS ? retryMs : 0);
    };
    worker.on('exit', (code, signal) => ended(signal ?? `exit code ${code}`, code === 0));
    // Any other error is a message to a worker that is dying, and `exit` follows.
    worker.on('error', (error) => worker.process.pid ?? ended(error.message));
  }

  private handlersOf(child: () => Child): PrimaryCalls {
    return {
      assignment: () => ({ number: child().number, environment: this.environment }),
      claimSetup: () => !this.isSetupClaimed && (this.isSetupClaimed = true),
      prepared: () => this.prepared(child()),
      serving: (setupLink) => this.serving(child(), setupLink),
      failed: (message) => void (child().failure = message),
      count: (key, windowSeconds, shared) => this.counters.count(key, windowSeconds, shared),
      refund: (key) => this.counters.refund(key),
      metrics: () => this.metrics(),
    };
  }

  private prepared(child: Child): Promise<void> {
    child.state = 'prepared';
    return new Promise((resolve) => {
      this.awaitingOthers.push(resolve);
      if (this.phase === 'starting' && this.thoseIn('starting').length > 0) return;
      for (const release of this.awaitingOthers.splice(0)) release();
    });
  }

  private serving(child: Child, setupLink?: string | null): void {
    child.state = 'serving';
    this.setupLink ??= setupLink ?? undefined;
    this.logger.info(
      { worker: child.number, pid: child.worker.process.pid },
      'A worker is serving',
    );
    if (this.phase !== 'starting' || this.thoseIn('serving').length < this.settings.workers) return;
    this.phase = 'serving';
    announceReady(this.settings, this.logger, this.setupLink);
  }

  private replace({ number, state, failure }: Child, how: string, waitMs: number): void {
    const isHopeless = state !== 'serving' && this.thoseIn('serving').length === 0;
    if (this.phase === 'starting' || isHopeless)
      return this.fail(failure ?? `Worker ${number} ended during the start: ${how}`);
    this.logger.error(
      { worker: number, reason: failure ?? how, retry_ms: waitMs },
      'A worker has ended, and will be replaced',
    );
    const retryMs = Math.min(Math.max(FIRST_RETRY_MS, 2 * waitMs), LONGEST_RETRY_MS);
    setTimeout(() => this.fork(number, retryMs), waitMs);
  }

  /** The others are likely to fail in the same way, and need not say so. */
  private fail(message: string): void {
    process.stderr.write(`${message}\n`);
    this.exitCode = 1;
    this.signalAll('SIGKILL');
  }

  private stop({ signal, deadlineMs }: Shutdown): void {
    setTimeout(() => this.signalAll('SIGKILL'), deadlineMs + KILL_AFTER_DEADLINE_MS);
    this.signalAll(signal);
  }

  private signalAll(signal: NodeJS.Signals): void {
    this.phase = 'stopping';
    for (const { worker } of this.children) worker.process.kill(signal);
    if (this.children.size === 0) process.exit(this.exitCode);
  }

  private leave({ state }: Child, isClean: boolean): void {
    if (state === 'serving' && !isClean) this.exitCode = 1;
    if (this.children.size === 0) process.exit(this.exitCode);
  }

  /** A worker that does not answer is left out, so that it cannot hide the others. */
  private async metrics(): Promise<WorkerMetrics[]> {
    const tooLate = sleep(METRICS_TIMEOUT_MS, [], { ref: false });
    return Promise.all(
      this.thoseIn('serving').map(async ({ number, channel }) => ({
        worker: number,
        metrics: await Promise.race([channel.call('metrics').catch(() => []), tooLate]),
      })),
    );
  }

  private thoseIn(state: Child['state']): Child[] {
    return [...this.children].filter((child) => child.state === state);
  }
}
