import { parse } from 'csv-parse/sync';
import { apply, send } from '../manifests/manifests.js';
import { ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { TestParty } from '../support/relying-party.js';
import { BAD, named, rename, TAKEN } from './support.js';

const doorwell = useDoorwell();
let app, admin;
beforeEach(async () => {
  app = await doorwell.newApp();
  admin = app.admin;
});

const users = () => `organizations/${app.organizationId}/users`;
const create = (username, email = `${unique('u')}@example.com`) =>
  admin.post(users(), { email, username });
const idsAt = async (client, path) => (await ok(client.get(path))).map(({ id }) => id);

describe('a username', () => {
  test('may be what directories call people, and keeps its case', async () => {
    const names = ['JDoe', 'Mary Ann', "o'brien", 'svc_backup$', 'j.doe-2+x', 'a(ext)', '100234'];
    for (const name of [...names, 'Jürgen', 'Иван', '山田taro', 'हिन्दी', 'ᾷ'.repeat(255)])
      expect((await ok(create(name))).username).toBe(name);
    expect((await ok(create(' Ａda’s\u00a0'))).username).toBe("Ada's");
  });

  test('is refused with the rule that it breaks', async () => {
    for (const [name, words] of [
      ['ada@example.com', 'must not contain @'],
      ['ada＠example.com', 'must not contain @'],
      [' ', 'must not be empty'],
      [7, 'must be a string'],
      ['a'.repeat(256), 'at most 255'],
      ['a\u200bda', 'invisible'],
      ['ada\u3164', 'invisible'],
      ['ada\ufe0f', 'invisible'],
      ['a\u202eda', 'invisible'],
      ['a\nda', 'invisible'],
      ['a  da', 'single spaces'],
      ['CORP\\ada', 'only letters'],
      ['\u0301ada', 'only letters'],
      ['..', 'a letter or a digit'],
      ['\u0430da', 'must not mix'],
      [app.id.toUpperCase(), 'UUID'],
    ])
      expect(await create(name)).toBeRefused(...BAD, words);
  });

  test.each([
    ['ada', 'ADA', ' Ada ', 'ａｄａ'],
    ['Zoë', 'zoe\u0308', 'ZOË'],
    ['Weiß', 'WEISS', 'weiẞ'],
    ['İpek', 'ipek', 'ıpek'],
    ['Οδος', 'οδοσ'],
  ])('%s is taken once, however it is spelled and however many try', async (...spellings) => {
    const others = [await app.register(), await app.register(), await app.register()];
    const { tally } = await race(8, (n) => {
      const name = spellings[n % spellings.length];
      return others[n] ? rename(app, others[n], name) : create(name);
    });
    expect(tally.USERNAME_TAKEN).toBe(7);
    const all = await ok(admin.get(users()));
    expect(all.filter(({ username }) => username)).toHaveLength(1);
    expect(all).toHaveLength(tally[201] ? 4 : 3);
  });

  test('is told apart from a taken address, and is free in another organization', async () => {
    const { email } = await ok(create('ada'));
    expect(await create('Ada')).toBeRefused(...TAKEN);
    expect(await create('grace', email)).toBeRefused(409, 'RESOURCE_ALREADY_EXISTS', 'email');
    expect((await named(await doorwell.newApp(), 'ada')).username).toBe('ada');
  });

  test('stays through other changes and a refused one, and may change its case', async () => {
    const [ada] = [await ok(create('ada')), await ok(create('grace'))];
    expect(await admin.put(`users/${ada.id}`, { username: 'grace' })).toBeRefused(...TAKEN);
    expect((await ok(admin.put(`users/${ada.id}`, { nickname: 'A' }))).username).toBe('ada');
    expect(await create('ada')).toBeRefused(...TAKEN);
    expect((await ok(admin.put(`users/${ada.id}`, { username: 'Ada' }))).username).toBe('Ada');
  });

  test.each([
    ['a new one', (user) => rename(app, user, 'lovelace')],
    ['null', (user) => rename(app, user, null)],
    ['a deletion', ({ id }) => app.backend.delete(`users/${id}`)],
    ['a purge', ({ id }) => admin.post(`users/${id}/purge`)],
  ])('is freed by %s', async (_, free) => {
    await ok(free(await named(app, 'ada')));
    expect((await ok(create('ADA'))).username).toBe('ADA');
  });

  test('cannot be given to a purged user', async () => {
    const user = await app.register();
    await ok(admin.post(`users/${user.id}/purge`));
    expect((await rename(app, user, 'ada')).body.error.message).toMatch(/archived/);
  });
});

test('a key needs accounts:manage, and no user can set one', async () => {
  const user = await app.newUser({ username: 'root' });
  await app.grant(user.id, ['accounts:manage']);
  const DENIED = [403, 'AUTHZ_INSUFFICIENT_PERMISSIONS'];
  expect(await rename(app, user, 'root', user.client)).toBeRefused(...DENIED, 'API keys');
  const reader = await app.keyWith(['accounts:read']);
  expect(await rename(app, user, 'root', reader)).toBeRefused(...DENIED, 'accounts:manage');
  const profile = await ok(user.client.put(`users/${user.id}/profile`, { username: 'root' }));
  expect(profile.username).toBeNull();

  const manager = await app.keyWith(['accounts:manage']);
  expect(await manager.put(`users/${user.id}/username`, {})).toBeRefused(...BAD, 'username');
  await ok(rename(app, user, 'ada', manager));
  expect((await ok(user.client.get(`users/${user.id}/profile`))).username).toBe('ada');
  const stranger = await (await doorwell.newApp()).register();
  expect(await rename(app, stranger, 'x')).toBeRefused(404, 'USER_NOT_FOUND');
});

test('lists find it, exports carry it last, and the history has each change', async () => {
  const [ada] = [await named(app, 'countess'), await named(app, 'Byron2')];
  await named(await doorwell.newApp(), 'Byron');
  await ok(rename(app, ada, 'Byron'));
  for (const [client, path] of [
    [app.backend, 'users'],
    [admin, users()],
  ]) {
    expect(await idsAt(client, `${path}?search=yRO`)).toHaveLength(2);
    expect(await idsAt(client, `${path}?search=countess`)).toEqual([]);
    expect(await idsAt(client, `${path}?username=BYRON`)).toEqual([ada.id]);
  }
  const query = `organization_id=${app.organizationId}&username=byron&format=csv`;
  const rows = parse((await admin.get(`export/users?${query}`)).body);
  expect(rows.map((row) => row.at(-1))).toEqual(['username', 'Byron']);

  const exported = await ok(admin.get(`users/${ada.id}/export`));
  expect(exported.user.username).toBe('Byron');
  expect(exported.audit_log[0].metadata).toMatchObject({
    username: 'Byron',
    previous_username: 'countess',
  });
});

test('a manifest sets it and the setting, once, and is refused whole for a clash', async () => {
  const slug = unique('corp');
  const user = (email, username) => ({ organization_slug: slug, email, username });
  const manifest = {
    organizations: [{ name: 'Corp', slug, username_sign_in: true }],
    users: [user('ada@example.com', 'Ada')],
  };
  await apply(admin, manifest);
  expect((await apply(admin, manifest, 'overwrite')).updated).toEqual([]);
  expect((await ok(admin.get(`organizations/${slug}`))).username_sign_in).toBe(true);
  await apply(admin, { users: [user('ada@example.com', 'Byron')] }, 'overwrite');

  const clash = { users: [user('grace@example.com', 'ada'), user('eve@example.com', 'byron')] };
  const { body } = await send(admin, clash);
  expect(JSON.stringify(body.error.details)).toMatch(/users.1.*Another user has this username/);
  expect(await ok(admin.get(`organizations/${slug}/users`))).toMatchObject([{ username: 'Byron' }]);
});

test('preferred_username is the username while there is one', async () => {
  const party = await TestParty.create(app);
  const [user, visitor] = [await named(app, 'ALovelace'), party.newVisitor()];
  const claim = async () =>
    (await party.signIn(visitor, user, { scope: 'openid profile' })).claims().preferred_username;
  await ok(admin.post(`users/${user.id}/verify-email`));
  expect(await claim()).toBe('ALovelace');
  await ok(rename(app, user, null));
  expect(await claim()).toBe(user.email);
});
