import { randomBytes } from 'node:crypto';
import { eventually, ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { Link } from '../support/link.js';
import { PostgresProcess } from '../support/postgres.js';
import { RedisProcess, ServerProcess } from '../support/processes.js';
import { SmtpSink } from '../support/smtp.js';
import { ADMIN } from '../support/stores.js';
import { PgBouncerProcess } from './pgbouncer.js';

/** A file's PostgreSQL and mail server. What a test starts through it ends with that test. */
class Site {
  postgres = new PostgresProcess();
  smtp = new SmtpSink();
  masterKey = randomBytes(32).toString('base64');
  closers = [];

  /** Has `close` run after the test, before whatever was started earlier is closed. */
  after(close) {
    this.closers.push(close);
  }

  /** @returns the URL of an empty database */
  async newDatabase() {
    const name = `doorwell_${randomBytes(4).toString('hex')}`;
    await this.postgres.sql(`CREATE DATABASE ${name}`);
    return changed(this.postgres.url, { pathname: name });
  }

  /** A node that has yet to start. */
  node(env) {
    const node = new ServerProcess({
      SMTP_URL: this.smtp.url,
      MASTER_KEY: this.masterKey,
      PUBLIC_URL: 'http://auth.test',
      ADMIN_EMAIL: ADMIN.email,
      ADMIN_PASSWORD: ADMIN.password,
      RATE_LIMITS: 'off',
      SHUTDOWN_DELAY_SECONDS: '0',
      ...env,
    });
    this.after(() => node.stop('SIGKILL'));
    return node;
  }

  redis(...args) {
    const redis = new RedisProcess();
    this.after(() => redis.stop());
    return redis.start(...args);
  }

  /** @returns the database's URL through a new PgBouncer */
  pooler(url, settings) {
    const pooler = new PgBouncerProcess();
    this.after(() => pooler.stop());
    return pooler.start(url, settings);
  }

  async link(url) {
    const link = new Link();
    this.after(() => link.close());
    link.url = await link.open(url);
    return link;
  }

  /** The settings that reach a database directly, or through a new PgBouncer in that mode. */
  async reach(url, mode) {
    if (mode === 'none') return { DATABASE_URL: url };
    return { DATABASE_URL: await this.pooler(url, { pool_mode: mode }), DATABASE_POOL_MODE: mode };
  }

  /** Asks for a magic link, and waits for the mail. */
  async mailThrough(app) {
    const email = `${unique('user')}@example.com`;
    await ok(app.public.post('users/magic-link', { email }));
    await eventually(() => this.smtp.recipients.includes(email));
  }

  /** Sends mail until one has gone through the queue in that Redis. */
  async untilQueued(app, redis, key = 'doorwell:queue:outbox:id') {
    const before = await redis.call('GET', key);
    await eventually(async () => {
      await this.mailThrough(app);
      return (await redis.call('GET', key)) !== before;
    });
  }
}

export function useSite() {
  const site = new Site();
  beforeAll(() => Promise.all([site.postgres.create(), site.smtp.start()]));
  afterEach(async () => {
    while (site.closers.length > 0) await site.closers.pop()();
  });
  afterAll(() => Promise.all([site.postgres.destroy(), site.smtp.stop()]));
  return site;
}

/** For `newApp`: anyone can be sent a magic link. */
export const MAILING = { settings: { magic_link_creates_users: true } };

export const changed = (url, parts) => Object.assign(new URL(url), parts).href;

export const healthOf = async (node) => (await ok(node.anonymous.get('/health'))).stores;

export const untilReady = (node) =>
  eventually(async () => (await node.anonymous.get('/ready')).status === 200);

/** @returns what the node said before it exited */
export async function refusedStart(node) {
  await expect(node.start()).rejects.toThrow('Exited with 1');
  expect(node.child.output).not.toMatch(/^\s+at /m);
  return node.child.output;
}
