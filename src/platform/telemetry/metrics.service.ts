import { Injectable } from '@nestjs/common';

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
  read(): Sample[] | Promise<Sample[]>;
}

/** Finds the series with these labels, to add to its `value`. A hot path looks it up just once. */
export type Counter = (labels: Labels) => Sample;

/**
 * What a scrape reads. Each module keeps plain numbers and says here how to read them, so counting
 * costs an addition, and nothing else happens until Prometheus asks.
 */
@Injectable()
export class MetricsService {
  readonly all: Metric[] = [];

  /** Call it from a constructor. */
  add(metric: Metric): void {
    this.all.push(metric);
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
