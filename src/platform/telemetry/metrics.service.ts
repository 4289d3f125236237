import { Injectable } from '@nestjs/common';
import type { Exposition, Labels, Metric, Sample } from './metric.js';

/** Finds the series with these labels, to add to its `value`. A hot path looks it up just once. */
export type Counter = (labels: Labels) => Sample;

/**
 * What a scrape reads. Each module keeps plain numbers and says here how to read them, so counting
 * costs an addition, and nothing else happens until Prometheus asks.
 */
@Injectable()
export class MetricsService {
  readonly all: Metric[] = [];
  private loaded?: Promise<Exposition>;

  /** Call it from a constructor. */
  add(metric: Metric): void {
    this.all.push(metric);
  }

  /** Loads `prom-client`, which a deployment without metrics never does. */
  exposition(): Promise<Exposition> {
    return (this.loaded ??= import('./exposition.js').then(({ createExposition }) =>
      createExposition(this.all),
    ));
  }

  counter(name: string, help: string): Counter {
    const series = new Map<string, Sample>();
    this.add({ name, help, type: 'counter', read: () => [...series.values()] });
    return (labels) => {
      const key = JSON.stringify(labels);
      const sample = series.get(key) ?? { labels, value: 0 };
      series.set(key, sample);
      return sample;
    };
  }
}
