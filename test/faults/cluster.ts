import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import { PostgresProcess } from '../support/postgres.js';
import { RedisProcess, ServerProcess } from '../support/processes.js';
import { Receiver } from '../support/receiver.js';
import { SmtpSink } from '../support/smtp.js';
import { ADMIN } from '../support/stores.js';

/** Two nodes and every server that they talk to, all on loopback and all the test's own. */
export class Cluster {
  postgres = new PostgresProcess();
  redis = new RedisProcess();
  smtp = new SmtpSink();
  receiver = new Receiver();
  nodes = [];

  /** The nodes start together, on an empty database. */
  async start() {
    await this.postgres.create();
    for (const server of [this.redis, this.smtp, this.receiver]) await server.start();
    const env = {
      DATABASE_URL: this.postgres.url,
      REDIS_URL: this.redis.url,
      SMTP_URL: this.smtp.url,
      OUTBOUND_ALLOW_HOSTS: this.receiver.host,
      MASTER_KEY: randomBytes(32).toString('base64'),
      PUBLIC_URL: 'http://auth.test',
      ADMIN_EMAIL: ADMIN.email,
      ADMIN_PASSWORD: ADMIN.password,
      // Time for the balancer to notice, even on a busy machine.
      SHUTDOWN_DELAY_SECONDS: '5',
    };
    this.nodes = [new ServerProcess(env), new ServerProcess(env)];
    await Promise.all(this.nodes.map((node) => node.start()));
  }

  async stop() {
    await Promise.all(this.nodes.map((node) => node.stop('SIGKILL')));
    if (this.receiver.server) this.receiver.stop();
    await Promise.all([this.smtp.stop(), this.redis.stop(), this.postgres.destroy()]);
  }

  sql(text, values?) {
    return this.postgres.sql(text, values);
  }

  async onRedis(work) {
    const client = new Redis(this.redis.url);
    return work(client).finally(() => client.disconnect());
  }

  /** The last job's number: it rises with every message that goes through the queue. */
  async jobCount() {
    return Number(await this.onRedis((client) => client.get('doorwell:queue:outbox:id')));
  }
}
