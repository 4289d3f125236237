import { setTimeout as sleep } from 'node:timers/promises';
import { unique } from '../support/deployment.js';
import { queryServer } from '../support/stores.js';
import { changed, healthOf, MAILING, refusedStart, useSite } from './site.js';

const site = useSite();

describe('a database role', () => {
  async function newRole() {
    const url = await site.newDatabase();
    const role = unique('role').replace('-', '_');
    await queryServer(url, `CREATE ROLE ${role} LOGIN`);
    return {
      role,
      database: new URL(url).pathname.slice(1),
      sql: (text) => queryServer(url, text),
      node: site.node({ DATABASE_URL: changed(url, { username: role }) }),
    };
  }

  test('is told of each CREATE that it lacks, and needs neither once the schema is there', async () => {
    const { role, database, sql, node } = await newRole();
    expect(await refusedStart(node)).toMatch(/denied for schema public\n.*needs CREATE/);

    await sql(`GRANT CREATE ON SCHEMA public TO ${role}`);
    expect(await refusedStart(node)).toMatch(/job queue.*denied for database.*\n.*needs CREATE/);

    await sql(`GRANT CREATE ON DATABASE ${database} TO ${role}`);
    await node.start();
    await node.stop();

    await sql(`REVOKE CREATE ON DATABASE ${database} FROM ${role}`);
    await sql(`REVOKE CREATE ON SCHEMA public FROM ${role}`);
    await node.start();
    await site.mailThrough(await node.newApp(MAILING));
  });
});

describe('a Redis user', () => {
  async function deploy(...rules) {
    const redis = await site.redis();
    await redis.call('ACL', 'SETUSER', 'doorwell', 'on', '>secret', '~doorwell:*', ...rules);
    const REDIS_URL = changed(redis.url, { username: 'doorwell', password: 'secret' });
    const node = await site.node({ DATABASE_URL: await site.newDatabase(), REDIS_URL }).start();
    return { redis, node, app: await node.newApp(MAILING) };
  }

  test('needs no dangerous command, such as INFO', async () => {
    const { redis, node, app } = await deploy('+@all', '-@dangerous');

    await site.untilQueued(app, redis);

    expect(node.child.output).not.toContain('The job queue fails');
    expect(await healthOf(node)).toEqual({ database: 'up', redis: 'up' });
    expect(await node.stop()).toBe(0);
  });

  test.each([
    ['@scripting', 'eval'],
    ['bzpopmin', 'bzpopmin'],
  ])(
    'without %s is named in the log, asked at a slow pace, and mail goes out',
    async (denied, command) => {
      const { redis, node, app } = await deploy('+@all', `-${denied}`);
      await node.child.waitFor("The user's ACL must allow");

      await site.mailThrough(app);

      expect(await redis.call('GET', 'doorwell:queue:outbox:id')).toBeNull();
      await redis.call('CONFIG', 'RESETSTAT');
      const from = Date.now();
      await sleep(1500);
      const stats = await redis.call('INFO', 'commandstats');
      const refused = [...stats.matchAll(new RegExp(`_${command}.*rejected_calls=(\\d+)`, 'g'))];
      const count = refused.reduce((sum, [, calls]) => sum + Number(calls), 0);
      expect(count).toBeLessThanOrEqual(4 * Math.ceil((Date.now() - from) / 1000));

      await redis.call('ACL', 'SETUSER', 'doorwell', '+@all');
      await site.untilQueued(app, redis);
    },
  );

  test('with a wrong password is named in the log, and the node runs on', async () => {
    const { node, app } = await deploy('+@all', 'resetpass', '>another');

    await site.mailThrough(app);

    expect(node.child.output).toContain('passwords in REDIS_URL');
    expect(await healthOf(node)).toEqual({ database: 'up', redis: 'down' });
    expect(await node.stop()).toBe(0);
  });
});
