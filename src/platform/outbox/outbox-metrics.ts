import { InjectQueue } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import { Queue } from 'bullmq';
import { RedisConnection } from '../cache/index.js';
import { Database } from '../database/index.js';
import { MetricsService, type Sample } from '../telemetry/index.js';
import { OUTBOX_QUEUE } from './outbox-worker.js';
import { OutboxService } from './outbox.service.js';

/** The backlog. It is shared, so every node reports the same figures. */
@Injectable()
export class OutboxMetrics {
  constructor(
    @InjectQueue(OUTBOX_QUEUE) private readonly queue: Queue,
    private readonly outbox: OutboxService,
    private readonly database: Database,
    private readonly redis: RedisConnection,
    metrics: MetricsService,
  ) {
    metrics.add({
      name: 'outbox_messages',
      help: 'Messages that are not done yet, with those that wait for a retry.',
      type: 'gauge',
      deploymentWide: true,
      read: () => this.byTopic('count(*)'),
    });
    metrics.add({
      name: 'outbox_overdue_seconds',
      help: 'How long the most overdue message has waited for its turn.',
      type: 'gauge',
      deploymentWide: true,
      read: () => this.byTopic('greatest(0, extract(epoch FROM now() - min(due_at)))'),
    });
    metrics.add({
      name: 'queue_jobs',
      help: 'Jobs in the queue that carries outbox messages to the nodes.',
      type: 'gauge',
      deploymentWide: true,
      read: () => this.jobs(),
    });
  }

  private async byTopic(aggregate: string): Promise<Sample[]> {
    const rows = await this.database.rows<{ topic: string; value: number }>(
      `SELECT topic, (${aggregate})::float8 AS value FROM outbox GROUP BY topic`,
    );
    return [...this.outbox.topics.keys()].map((topic) => ({
      labels: { topic },
      value: rows.find((row) => row.topic === topic)?.value ?? 0,
    }));
  }

  private async jobs(): Promise<Sample[]> {
    // The queue's own connection would hold the question until Redis is back.
    if (this.redis.client && !this.redis.ready) return [];
    const counts = await this.queue.getJobCounts('waiting', 'active');
    return ['waiting', 'active'].map((state) => ({ labels: { state }, value: counts[state] ?? 0 }));
  }
}
