import type { WorkerMetrics } from '../workers/primary.js';

/** Values come from our own code and never from a request, so that the series stay bounded. */
export type Labels = Readonly<Record<string, string | number>>;

export interface Sample {
  value: number;
  labels?: Labels;
  /** For the parts of a histogram. */
  suffix?: '_bucket' | '_sum' | '_count';
}

export interface Metric {
  /** Without the `doorwell_` that every name starts with. */
  name: string;
  help: string;
  type: 'counter' | 'gauge' | 'histogram';
  /** Read from a store, so that every process would report the same. */
  deploymentWide?: boolean;
  read(): Sample[] | Promise<Sample[]>;
}

export interface Exposition {
  contentType: string;
  /** What a worker adds to a scrape that another has received. */
  ofProcess(): Promise<object[]>;
  /** @param workers in place of this process's own metrics */
  text(workers?: WorkerMetrics[]): Promise<string>;
}
