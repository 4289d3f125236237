import { Injectable, Optional } from '@nestjs/common';
import { Database } from '../database/index.js';
import { MetricsService, type Sample } from '../telemetry/index.js';
import { OutboxQueue } from './outbox-queue.js';
import { OutboxService } from './outbox.service.js';

/** The backlog. It is shared, so every node reports the same figures. */
@Injectable()
export class OutboxMetrics {
  constructor(
    private readonly outbox: OutboxService,
    private readonly database: Database,
    metrics: MetricsService,
    @Optional() private readonly queue?: OutboxQueue,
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
    const counts = await this.queue?.counts();
    if (!counts) return [];
    return ['waiting', 'active'].map((state) => ({ labels: { state }, value: counts[state] ?? 0 }));
  }
}
