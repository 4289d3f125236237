import type { Environment } from '../config/index.js';
import type { Count } from '../http/window-counters.js';

export interface Assignment {
  /** From 1. A replacement has the number of the worker that it replaces. */
  number: number;
  /** As the primary read it at the start, so that a replacement runs with the same settings. */
  environment: Environment;
}

export interface WorkerMetrics {
  worker: number;
  metrics: object[];
}

/** What a worker may ask of its primary. */
export interface PrimaryCalls {
  assignment(): Assignment;
  /** Whether this worker sees to the first operator. Only one in a primary's life is told yes. */
  claimSetup(): boolean;
  /** Answered once every worker can listen, so that no connection comes to a half-started node. */
  prepared(): Promise<void>;
  serving(setupLink?: string | null): void;
  failed(message: string): void;
  count(key: string, windowSeconds: number, shared?: Count | null): Count;
  refund(key: string): void;
  metrics(): Promise<WorkerMetrics[]>;
}

/** What a primary may ask of a worker. */
export interface WorkerCalls {
  metrics(): Promise<object[]>;
}

export type Calls<T> = { [Name in keyof T]: (...args: never[]) => unknown };

/** The other end of a channel between two processes. Arguments and results travel as JSON. */
export abstract class Peer<T extends Calls<T>> {
  abstract call<Name extends keyof T>(
    name: Name,
    ...args: Parameters<T[Name]>
  ): Promise<Awaited<ReturnType<T[Name]>>>;
}

/** The injection token of a worker's primary. A process that serves alone has none. */
export abstract class Primary extends Peer<PrimaryCalls> {}
