import { ChangeHistory } from '../../src/platform/database/changes/change-history.js';
import { CachesService, ChangeFeed, Database } from '../../src/platform/index.js';
import { eventually, ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

function deferred() {
  const result = {};
  result.promise = new Promise((resolve) => (result.resolve = resolve));
  return result;
}

const check = (app, user_id) =>
  ok(app.backend.post('authz/check', { user_id, permission: 'posts:read' }));

/** What another node's commit leaves behind, without this process's being told. */
const announceElsewhere = (tag) =>
  doorwell.sql(
    `WITH counter AS (UPDATE change_counter SET number = number + 1 RETURNING number)
     INSERT INTO changes (number, stamp, tags) SELECT number, gen_random_uuid(), $1 FROM counter`,
    [[tag]],
  );

test('a change to one user leaves the others cached', async () => {
  const app = await doorwell.newApp();
  await app.grant('ada', ['posts:read']);
  expect(await check(app, 'ada')).toMatchObject({ allowed: true, cached: false });
  expect(await check(app, 'bob')).toMatchObject({ allowed: false, cached: false });

  await app.grant('bob', ['posts:read']);
  expect(await check(app, 'ada')).toMatchObject({ allowed: true, cached: true });
  expect(await check(app, 'bob')).toMatchObject({ allowed: true, cached: false });
});

test('a commit counts even if its writer never lived to tell anyone', async () => {
  const app = await doorwell.newApp();
  await app.grant('ada', ['posts:read']);
  await check(app, 'ada');
  await doorwell.sql('DELETE FROM role_assignments WHERE application_id = $1', [app.id]);
  expect(await check(app, 'ada')).toMatchObject({ allowed: true, cached: true });

  await announceElsewhere(`subject:${app.id}:ada`);
  expect((await check(app, 'ada')).allowed).toBe(false);
});

test('after a restore, nothing cached is trusted, even when the change numbers line up', async () => {
  const app = await doorwell.newApp();
  await app.grant('ada', ['posts:read']);
  await check(app, 'ada');

  await doorwell.sql('DELETE FROM role_assignments WHERE application_id = $1', [app.id]);
  await doorwell.sql('UPDATE changes SET stamp = gen_random_uuid()');
  expect(await check(app, 'ada')).toMatchObject({ allowed: false, cached: false });
});

test('a node that slept through a pruning starts afresh', async () => {
  const app = await doorwell.newApp();
  await app.grant('ada', ['posts:read']);
  await check(app, 'ada');

  await doorwell.sql('DELETE FROM role_assignments WHERE application_id = $1', [app.id]);
  await announceElsewhere(`subject:${app.id}:ada`);
  await announceElsewhere('something else');
  await doorwell.sql(`UPDATE changes SET created_at = now() - interval '2 hours'`);
  await doorwell.get(ChangeFeed).prune(doorwell.get(Database));

  expect(await doorwell.sql('SELECT tags FROM changes')).toEqual([{ tags: ['something else'] }]);
  expect((await check(app, 'ada')).allowed).toBe(false);
});

test('a load that overlaps a change is neither kept nor shared with those who came later', async () => {
  const cache = doorwell.get(CachesService).create({ max: 10 });
  const slow = deferred();
  const early = cache.get('key', () => slow.promise);

  await announceElsewhere('tag');
  await doorwell.get(ChangeFeed).catchUp();
  const late = cache.get('key', async () => ({ value: 'new', tags: ['tag'] }));
  expect(await late).toBe('new');

  slow.resolve({ value: 'old', tags: ['tag'] });
  expect(await early).toBe('old');
  expect(cache.peek('key')).not.toBe('old');
});

test('whoever arrives during a catch-up read waits for the next, which all of them share', async () => {
  const reads = [];
  const feed = new ChangeFeed({ query: (_, answer) => reads.push(answer) });
  const nothingNew = [{ records: [{ number: '0', stamp: '', tags: null }] }];
  const done = [];
  const arrive = (name) => feed.catchUp().then(() => done.push(name));
  const waiters = ['first', 'with the first'].map(arrive);
  await eventually(() => reads.length === 1);
  waiters.push(arrive('second'), arrive('third'));

  reads[0](null, nothingNew);
  await eventually(() => reads.length === 2);
  expect(done).toEqual(['first', 'with the first']);
  reads[1](null, nothingNew);
  await Promise.all(waiters);
  expect(reads).toHaveLength(2);
});

test('a change that the history has had to forget still counts', () => {
  const history = new ChangeHistory();
  const before = history.now;
  history.record(['early']);
  for (let n = 0; n < 120_000; n++) history.record([`tag ${n}`]);
  expect(history.unchangedSince(before, ['early'])).toBe(false);
  expect(history.unchangedSince(history.now - 5, ['early'])).toBe(true);
});
