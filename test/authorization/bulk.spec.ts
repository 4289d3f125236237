import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { useReceiver } from '../support/receiver.js';
import {
  assign,
  auditOf,
  builtIn,
  expireAssignment,
  FORBIDDEN,
  INVALID,
  LIMIT,
  NOT_FOUND,
  tomorrow,
} from './support.js';

const receiver = useReceiver();
const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: receiver.host }));

let app, api, editor;

const newRole = (permissions, of = app) =>
  ok(of.backend.post('roles', { name: unique('role'), display_name: 'Role', permissions }));
const bulk = (assignments, client = api) => client.post('role-assignments/bulk', { assignments });
const item = (user_id, more = {}) => ({ user_id, role_id: editor.id, ...more });
const total = async () => (await api.get('role-assignments')).body.total;
const assignedEvents = async () =>
  (await auditOf(doorwell, app, 'role')).filter(({ type }) => type === 'role.assigned');

beforeEach(async () => {
  app = await doorwell.newApp();
  api = app.backend;
  editor = await newRole(['posts:write']);
});

/** Leaves room for `room` more roles. */
const nearlyFill = (subject, room) =>
  doorwell.sql(
    `INSERT INTO role_assignments (application_id, role_id, subject, scope)
     SELECT $1, $2, $3, 'old:' || n FROM generate_series(1, $4::int) n`,
    [app.id, editor.id, subject, 5000 - room],
  );

describe('the bulk route', () => {
  test('assigns a thousand, each with its audit entry, and the next check knows', async () => {
    expect(await app.can('u999', 'posts:write')).toBe(false);
    const items = Array.from({ length: 1000 }, (_, n) => item(`u${n}`));
    expect(await ok(bulk(items))).toEqual({ assigned: 1000, already_assigned: 0 });
    expect(await app.can('u999', 'posts:write')).toBe(true);
    expect((await assignedEvents()).map(({ user_id }) => user_id).sort()).toEqual(
      items.map(({ user_id }) => user_id).sort(),
    );
    expect(await bulk([...items, item('one more')])).toBeRefused(...INVALID, '1 to 1000');
  });

  test('keeps each scope and expiry, takes any text as an id, and tells webhooks', async () => {
    const hook = await receiver.subscribe(app, ['role.assigned']);
    const [odd, expires_at] = [`o'd,"d" {NULL} \\`, tomorrow()];
    await ok(
      bulk([
        item(odd, { scope: 'NULL', expires_at }),
        item('NULL', { role_id: editor.id.toUpperCase() }),
      ]),
    );
    const held = (await ok(api.get('role-assignments'))).map((row) => [
      row.user_id,
      row.scope,
      row.expires_at,
    ]);
    expect(held.sort()).toEqual([
      ['NULL', null, null],
      [odd, 'NULL', expires_at],
    ]);
    expect(
      (await hook.received(2)).map(({ body }) => JSON.parse(body).data.user_id).sort(),
    ).toEqual(['NULL', odd]);
  });

  test('leaves what is held as it is, and replaces what has expired', async () => {
    const kept = await ok(assign(api, 'ada', editor, { expires_at: tomorrow() }));
    for (const scope of [null, 'w:1'])
      await expireAssignment(doorwell, await ok(assign(api, 'bob', editor, { scope })));
    const items = [
      item('ada'),
      item('bob'),
      item('bob', { scope: 'w:1' }),
      item('eve'),
      item('eve'),
    ];
    expect(await ok(bulk(items))).toEqual({ assigned: 3, already_assigned: 2 });
    expect(await ok(api.get('users/ada/roles'))).toEqual([kept]);
    expect(await ok(api.get('users/bob/roles'))).toHaveLength(2);
    expect(await assignedEvents()).toHaveLength(6);
  });

  test('assigns none if one is refused, and names it', async () => {
    const other = await doorwell.newApp();
    const [own, stranger] = [await app.register(), await other.register()];
    const manager = await app.keyWith(['roles:manage']);
    const cases = [
      [{ role_id: randomUUID() }, NOT_FOUND, 'no such role'],
      [{ role_id: (await newRole(['a:b'], other)).id }, NOT_FOUND, 'no such role'],
      [{ user_id: stranger.id }, [404, 'USER_NOT_FOUND'], 'no such user'],
      [{ user_id: own.id.toUpperCase() }, INVALID, 'lower case'],
      [{ role_id: (await newRole(['api_keys:manage'])).id }, FORBIDDEN, 'api_keys:manage'],
      [{ expires_at: '2001-01-01T00:00:00Z' }, INVALID, 'future'],
    ];
    for (const [fields, refusal, cause] of cases) {
      const reply = await bulk([item('ada'), item('bob', fields)], manager);
      expect(reply).toBeRefused(...refusal, cause);
      expect(reply.body.error.message).toContain('assignments.1');
    }
    expect(await bulk([item('ada', { scopes: 'w:1' })])).toBeRefused(...INVALID, 'send scope');
    expect(
      await api.post('role-assignments/bulk', { assignments: [item('ada')], scope: 'w:1' }),
    ).toBeRefused(...INVALID, 'send scope');
    expect([await total(), await assignedEvents()]).toEqual([0, []]);
  });

  test('makes no operator for one who is not a super-admin', async () => {
    const { roles, client } = await builtIn(doorwell);
    const lesser = await doorwell.newOperator('org-manager', 'app-manager');
    const items = [{ user_id: lesser.account.id, role_id: roles['super-admin'].id }];
    expect(await bulk(items, lesser.at(client.base))).toBeRefused(
      403,
      'RESOURCE_PROTECTED',
      'super-admin',
    );
  });

  test("keeps a user's limit, also in a race", async () => {
    await nearlyFill('ada', 3);
    const pair = (n) => [item('ada', { scope: `a:${n}` }), item('ada', { scope: `b:${n}` })];
    const { replies, tally } = await race(5, (n) => bulk(pair(n)));
    expect(tally[200]).toBe(1);
    for (const reply of replies.filter(({ status }) => status !== 200))
      expect(reply).toBeRefused(...LIMIT, '5000 direct roles per user, which ada');
    expect(await total()).toBe(4999);
  });
});

describe('assignments that arrive together', () => {
  test('share commits', async () => {
    expect((await race(60, (n) => assign(api, `u${n}`, editor))).tally).toEqual({ 201: 60 });
    const [{ commits }] = await doorwell.sql(
      'SELECT count(DISTINCT xmin::text)::int AS commits FROM role_assignments WHERE role_id = $1',
      [editor.id],
    );
    expect(commits).toBeLessThan(60);
  });

  test("are each judged by their own caller's rights, and recorded in that caller's name", async () => {
    const powerful = await newRole(['api_keys:manage']);
    const [weak, second] = [await app.keyWith(['roles:manage']), await app.keyWith(['*:*'])];
    const callers = [api, weak, second];
    const { replies } = await race(60, (n) => assign(callers[n % 3], `${n % 3}-${n}`, powerful));
    for (const [n, reply] of replies.entries()) {
      if (n % 3 === 1) expect(reply).toBeRefused(...FORBIDDEN, 'api_keys:manage');
      else expect(reply.body.data.user_id).toBe(`${n % 3}-${n}`);
    }
    const events = await assignedEvents();
    expect(events).toHaveLength(40);
    expect(new Set(events.map(({ actor_id }) => actor_id)).size).toBe(2);
    expect(new Set(events.map(({ actor_id, user_id }) => actor_id + user_id[0])).size).toBe(2);
  });

  test('do not fail for one that passes a limit', async () => {
    await nearlyFill('ada', 2);
    const { replies, tally } = await race(40, (n) =>
      assign(api, n % 2 ? 'ada' : `u${n}`, editor, { scope: `w:${n}` }),
    );
    expect(tally[201]).toBe(22);
    for (const reply of replies.filter(({ status }) => status !== 201))
      expect(reply).toBeRefused(...LIMIT, '5000');
    expect(await total()).toBe(5020);
  });
});

// The embedded database has one session, so nothing else runs while a lock is held there.
(process.env.TEST_DATABASE_URL ? describe : describe.skip)(
  'an assignment that meets a lock',
  () => {
    async function whileLocked(table, id, during) {
      const other = new pg.Client(doorwell.env.DATABASE_URL);
      await other.connect();
      await other.query('BEGIN');
      await other.query(`SELECT FROM ${table} WHERE id = $1 FOR UPDATE`, [id]);
      return during().finally(() => other.end());
    }

    test('holds up no other, and is written once the lock is gone', async () => {
      const { id } = await app.register();
      const waiting = await whileLocked('users', id, async () => {
        const blocked = [assign(api, id, editor), bulk([item('ada'), item(id, { scope: 'w:1' })])];
        expect((await race(10, (n) => assign(api, `u${n}`, editor))).tally).toEqual({ 201: 10 });
        expect(await total()).toBe(10);
        return blocked;
      });
      await Promise.all(waiting.map(ok));
      expect(await total()).toBe(13);
    });

    test('is refused if the lock lasts, and not written afterwards', async () => {
      const reply = await whileLocked('roles', editor.id, () => assign(api, 'ada', editor));
      expect(reply).toBeRefused(503, 'SERVICE_UNAVAILABLE');
      expect(doorwell.logOf(reply).reason).toBe('waited too long to be written');
      await ok(assign(api, 'ada', editor));
    });
  },
);
