import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, onResponseHookHandler } from 'fastify';
import { type Labels, MetricsService, type Sample, Settings } from '../../platform/index.js';

const BUCKETS_MS = [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, Infinity];

/** The replies of one route. It is bound to its route at start-up, so a request looks nothing up. */
class RouteTally {
  private readonly statuses = new Map<number, number>();
  private readonly buckets = BUCKETS_MS.map(() => 0);
  private totalMs = 0;

  constructor(private readonly labels: Labels) {}

  count({ statusCode, elapsedTime }: FastifyReply): void {
    this.statuses.set(statusCode, (this.statuses.get(statusCode) ?? 0) + 1);
    let bucket = 0;
    while (elapsedTime > (BUCKETS_MS[bucket] as number)) bucket++;
    (this.buckets[bucket] as number)++;
    this.totalMs += elapsedTime;
  }

  replies(): Sample[] {
    return [...this.statuses].map(([status, value]) => ({
      labels: { ...this.labels, status },
      value,
    }));
  }

  durations(): Sample[] {
    if (this.statuses.size === 0) return [];
    const { labels } = this;
    let count = 0;
    const buckets = BUCKETS_MS.map((bound, index): Sample => {
      count += this.buckets[index] as number;
      const le = bound === Infinity ? '+Inf' : bound / 1000;
      return { suffix: '_bucket', labels: { ...labels, le }, value: count };
    });
    return [
      ...buckets,
      { suffix: '_sum', labels, value: this.totalMs / 1000 },
      { suffix: '_count', labels, value: count },
    ];
  }
}

/** Counts requests by the pattern of their route. With metrics off it adds no hook at all. */
@Injectable()
export class RequestMetrics {
  constructor(http: HttpAdapterHost, metrics: MetricsService, settings: Settings) {
    if (!settings.metricsToken) return;
    const tallies: RouteTally[] = [];
    metrics.add({
      name: 'http_requests_total',
      help: 'Requests answered, by route pattern and status.',
      type: 'counter',
      read: () => tallies.flatMap((tally) => tally.replies()),
    });
    metrics.add({
      name: 'http_request_duration_seconds',
      help: 'The time from the arrival of a request to the end of its reply.',
      type: 'histogram',
      read: () => tallies.flatMap((tally) => tally.durations()),
    });
    const refusals = metrics.counter('http_refusals_total', 'Failed requests, by error code.');

    const unmatched = new RouteTally({ method: 'any', route: 'unmatched' });
    tallies.push(unmatched);
    const fastify = http.httpAdapter.getInstance<FastifyInstance>();
    fastify.addHook('onResponse', (request, reply, done) => {
      if (request.is404) unmatched.count(reply);
      if (request.refusal) refusals({ code: request.refusal.code }).value++;
      done();
    });
    fastify.addHook('onRoute', (options) => {
      const tally = new RouteTally({ method: String(options.method), route: options.url });
      tallies.push(tally);
      const count: onResponseHookHandler = (_, reply, done) => {
        tally.count(reply);
        done();
      };
      options.onResponse = [options.onResponse ?? [], count].flat();
    });
  }
}
