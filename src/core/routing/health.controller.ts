import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  bare,
  ChangeFeed,
  Choice,
  DiskProbe,
  LifecycleService,
  Nested,
  RedisConnection,
  unavailable,
} from '../../platform/index.js';
import { allow } from './access.js';
import { Route } from './route.js';

type StoreState = 'up' | 'down';

const PROBE_TIMEOUT_MS = 2000;

class StoresView {
  @Choice(['up', 'down']) database!: StoreState;
  @Choice(['up', 'down', 'unused']) redis!: StoreState | 'unused';
}

class HealthView {
  @Choice(['ok', 'degraded']) status!: 'ok' | 'degraded';
  @Nested(StoresView) stores!: StoresView;
}

class ReadinessView {
  @Choice(['ready']) status!: 'ready';
}

@ApiTags('Health')
@Controller()
export class HealthController {
  constructor(
    private readonly changes: ChangeFeed,
    private readonly disk: DiskProbe,
    private readonly redis: RedisConnection,
    private readonly lifecycle: LifecycleService,
  ) {}

  @Get('health')
  @Route({
    summary: "The process is alive; each store's state",
    access: allow.anyone,
    returns: bare(HealthView),
  })
  async health(): Promise<HealthView> {
    const [database, redis] = await Promise.all([
      probe(Promise.all([this.changes.catchUp(), this.disk.check()])),
      this.redis.client ? probe(this.redis.check()) : ('unused' as const),
    ]);
    const status = database === 'down' || redis === 'down' ? 'degraded' : 'ok';
    return { status, stores: { database, redis } };
  }

  @Get('ready')
  @Route({
    summary: 'This node can serve requests',
    access: allow.anyone,
    returns: bare(ReadinessView),
    errors: [unavailable],
  })
  async ready(): Promise<ReadinessView> {
    if (this.lifecycle.draining) {
      throw unavailable({ message: 'This node is shutting down.', retryAfterSeconds: 1 });
    }
    if ((await probe(this.changes.catchUp())) === 'down') {
      throw unavailable({ message: 'The database does not answer.', retryAfterSeconds: 1 });
    }
    return { status: 'ready' };
  }
}

function probe(answer: Promise<unknown>): Promise<StoreState> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PROBE_TIMEOUT_MS, 'down');
    answer
      .then(
        () => resolve('up'),
        () => resolve('down'),
      )
      .finally(() => clearTimeout(timer));
  });
}
