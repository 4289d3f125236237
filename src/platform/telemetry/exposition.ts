import { setTimeout as sleep } from 'node:timers/promises';
import { collectDefaultMetrics, type Metric as PromMetric, Registry } from 'prom-client';
import type { Metric, Sample } from './metrics.service.js';

const READ_TIMEOUT_MS = 2000;

/** Our metrics and Node's own, for Prometheus. Imported only when metrics are switched on. */
export function createRegistry(metrics: readonly Metric[]): Registry {
  const register = new Registry();
  collectDefaultMetrics({ register });
  for (const metric of metrics) register.registerMetric(toPromMetric(metric));
  return register;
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
