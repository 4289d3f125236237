import { setTimeout as sleep } from 'node:timers/promises';
import {
  AggregatorRegistry,
  collectDefaultMetrics,
  type Metric as PromMetric,
  type MetricObjectWithValues,
  type MetricValue,
  Registry,
} from 'prom-client';
import type { WorkerMetrics } from '../workers/primary.js';
import type { Exposition, Metric, Sample } from './metric.js';

const READ_TIMEOUT_MS = 2000;

/** Our metrics and Node's own, for Prometheus. Imported only when metrics are switched on. */
export function createExposition(metrics: readonly Metric[]): Exposition {
  const [ofProcess, ofDeployment] = [new Registry(), new Registry()];
  collectDefaultMetrics({ register: ofProcess });
  for (const metric of metrics)
    (metric.deploymentWide ? ofDeployment : ofProcess).registerMetric(toPromMetric(metric));
  return {
    contentType: ofProcess.contentType,
    ofProcess: () => ofProcess.getMetricsAsJSON(),
    text: (workers) =>
      Registry.merge([workers ? byWorker(workers) : ofProcess, ofDeployment]).metrics(),
  };
}

/**
 * Each worker has series of its own. A sum would fall when one of them is replaced, and Prometheus
 * would take all that remains for new growth.
 */
function byWorker(workers: WorkerMetrics[]): Registry {
  return AggregatorRegistry.aggregate(
    workers.map(({ worker, metrics }) =>
      (metrics as MetricObjectWithValues<MetricValue<string>>[]).map((metric) => ({
        ...metric,
        aggregator: 'first',
        values: metric.values.map((value) => ({ ...value, labels: { ...value.labels, worker } })),
      })),
    ),
  );
}

/** A registry needs only `name` and `get`. Its own classes cannot be set to a count kept elsewhere. */
function toPromMetric(metric: Metric): PromMetric {
  const name = `doorwell_${metric.name}`;
  const get = async (): Promise<object> => ({
    name,
    help: metric.help,
    type: metric.type,
    values: (await readOrSkip(metric)).map(({ value, labels, suffix = '' }) => ({
      metricName: name + suffix,
      labels,
      value,
    })),
  });
  return { name, get } as unknown as PromMetric;
}

/** A scrape matters most while a store is down, so it leaves out what it cannot read. */
async function readOrSkip(metric: Metric): Promise<Sample[]> {
  try {
    return await Promise.race([metric.read(), sleep(READ_TIMEOUT_MS, [], { ref: false })]);
  } catch {
    return [];
  }
}
