import type { Registry } from 'prom-client';
import type { Metric } from './metrics.service.js';

/** Loads `prom-client` only in a deployment that has metrics switched on. */
export async function loadRegistry(metrics: readonly Metric[]): Promise<Registry> {
  const { createRegistry } = await import('./exposition.js');
  return createRegistry(metrics);
}
