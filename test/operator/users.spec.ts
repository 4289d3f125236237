import { randomUUID } from 'node:crypto';
import { ok, race } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { answer, enrollEmail, enrollTotp } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';

const doorwell = useDoorwell();
const mailbox = new Mailbox(doorwell);
const INVALID = [400, 'VALIDATION_INVALID_FORMAT'];
let admin, app, other;

const usersOf = ({ organizationId }) => `organizations/${organizationId}/users`;
const newEmail = () => `${unique('user')}@example.com`;
const create = (fields = {}, where = app) =>
  ok(admin.post(usersOf(where), { email: newEmail(), ...fields }));
const profileOf = (user) => user.client.get(`users/${user.id}/profile`);

beforeAll(async () => {
  admin = await doorwell.admin();
  [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
});

describe('creating a user', () => {
  test("makes the tenant API's user, who can sign in", async () => {
    const profile = {
      given_name: 'Grace',
      family_name: 'Hopper',
      nickname: 'Amazing',
      phone_number: '+1 555 0100',
      locale: 'pt-BR',
      picture: 'https://example.com/grace.png',
    };
    const email = newEmail();
    const reply = await admin.post(usersOf(app), {
      email: email.toUpperCase(),
      password: PASSWORD,
      ...profile,
    });
    expect(reply.status).toBe(201);
    const user = reply.body.data;
    expect(user).toMatchObject({
      ...profile,
      email,
      organization_id: app.organizationId,
      status: 'active',
      email_verified: false,
      has_password: true,
      two_factor_enabled: false,
      last_login_at: null,
    });
    expect(await ok(app.backend.get(`users/${user.id}/profile`))).toMatchObject({
      name: 'Grace Hopper',
      avatar_url: profile.picture,
    });
    await ok(app.login({ email, password: PASSWORD }));
    expect((await ok(admin.get(`users/${user.id}`))).last_login_at).not.toBeNull();
  });

  test('takes an address once in an organization, however many ask', async () => {
    const email = newEmail();
    const { tally } = await race(5, () => admin.post(usersOf(app), { email }));
    expect(tally).toEqual({ 201: 1, RESOURCE_ALREADY_EXISTS: 4 });
    expect(await create({ email }, other)).toMatchObject({ email, has_password: false });
  });

  test.each([
    [{ password: 'password123' }, 'password is among the most common'],
    [{ givenName: 'Ada' }, 'givenName is not a known field'],
    [{ phone_number: '1'.repeat(51) }, 'phone_number must be at most 50'],
    [{ picture: 'javascript:alert(1)' }, 'picture must be an http'],
  ])('refuses %j', async (fields, words) => {
    const reply = await admin.post(usersOf(app), { email: newEmail(), ...fields });
    expect(reply).toBeRefused(...INVALID, words);
  });
});

describe.each([
  ['under the organization', (id) => `${usersOf(app)}/${id}`],
  ['by id alone', (id) => `users/${id}`],
])('a user %s', (_, at) => {
  test('is updated in the fields sent, and never in email', async () => {
    const { id, email } = await create({ given_name: 'Ada', nickname: 'Countess' });
    await ok(admin.put(at(id), { family_name: 'Lovelace', nickname: null }));
    expect(await ok(admin.get(at(id)))).toMatchObject({ name: 'Ada Lovelace', nickname: null });
    expect(await admin.put(at(id), { email })).toBeRefused(...INVALID, 'email');
    expect(await admin.get(at(randomUUID()))).toBeRefused(404, 'USER_NOT_FOUND');
  });

  test.each(['password', 'set-password'])('is signed out and told by POST %s', async (route) => {
    const user = await app.newUser();
    const password = 'an operator chose this';
    await ok(admin.post(`${at(user.id)}/${route}`, { password }));

    expect(await profileOf(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
    expect(await app.login(user)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    await ok(app.login({ ...user, password }));
    await mailbox.take(user.email, /password/i);
  });

  test('loses their sessions with their password', async () => {
    const user = await app.newUser();
    expect((await ok(admin.delete(`${at(user.id)}/password`))).has_password).toBe(false);
    expect(await profileOf(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
    expect(await app.login(user)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
  });

  test('has their address verified, with the operator on record', async () => {
    const { id } = await create();
    const operator = await doorwell.newOperator('org-manager');
    expect((await ok(operator.post(`${at(id)}/verify-email`))).email_verified).toBe(true);
    const [entry] = await ok(admin.get(`${at(id)}/history`));
    expect(entry).toMatchObject({ event_type: 'user.updated', actor_id: operator.account.id });
  });

  test('keeps their address until the new one is confirmed', async () => {
    const [user, neighbour, email] = [await create(), await create(), newEmail()];
    const change = (to) => admin.post(`${at(user.id)}/change-email`, { email: to });
    expect(await change(neighbour.email)).toBeRefused(409, 'RESOURCE_ALREADY_EXISTS');
    expect(await change(user.email)).toBeRefused(...INVALID, 'is the current address');

    expect((await ok(change(email))).email).toBe(user.email);
    const { link } = await mailbox.take(email, /./);
    expect(link.href).toContain(`${app.issuer}/auth/verify-email?token=`);
    expect((await mailbox.take(user.email, /./)).text).toContain(email);
  });
});

test("a user is not found under another organization, nor by another's operator", async () => {
  const { id } = await create();
  expect(await admin.get(`${usersOf(other)}/${id}`)).toBeRefused(404, 'USER_NOT_FOUND');
  const operator = await doorwell.newOperator(['org-manager', `org:${other.organizationId}`]);
  expect(await operator.put(`users/${id}`, {})).toBeRefused(404, 'USER_NOT_FOUND');
  expect(await operator.get(usersOf(app))).toBeRefused(404, 'RESOURCE_NOT_FOUND');
});

describe('the list', () => {
  let home;
  const namesFor = async (query) =>
    (await ok(admin.get(`${usersOf(home)}?${query}`))).map(({ email }) => email.split('@')[0]);

  beforeAll(async () => {
    home = await doorwell.newApp();
    const add = (email, fields) => create({ email, ...fields }, home);
    await add('b@one.example', { given_name: 'zoë', family_name: 'Ångström', password: PASSWORD });
    const { id } = await add('c@two.example', { given_name: 'Max', nickname: '100%_sure' });
    await add('a@one.example', { given_name: 'alan', family_name: 'Turing' });
    await ok(admin.post(`users/${id}/deactivate`));
    await enrollTotp(await home.newUser({ email: 'd@two.example', name: 'Dorothy Vaughan' }));
    await ok(home.login({ email: 'b@one.example', password: PASSWORD }));
    await create({ given_name: 'Alan', family_name: 'Turing' }, other);
  });

  test.each([
    ['', 'dacb'],
    ['order=asc', 'bcad'],
    ['sort=email', 'dcba'],
    ['sort=given_name&order=asc', 'acbd'],
    ['sort=last_login_at&pageSize=2', 'bd'],
    ['sort=email&order=asc&per_page=3&page=2', 'd'],
    ['search=ONE.example', 'ab'],
    ['search=uring', 'a'],
    ['search=alan tur', 'a'],
    ['search=ZOË', 'b'],
    ['search=vaughan', 'd'],
    ['search=%25_', 'c'],
    ['search=_', 'c'],
    ['search=\\', ''],
    ['search=exampleal', ''],
    ['search=example&sort=email&order=asc&per_page=2&page=2', 'cd'],
    ['status=inactive', 'c'],
    ['two_factor_enabled=true', 'd'],
    ['two_factor_enabled=false&search=two.', 'c'],
  ])('?%s', async (query, expected) => {
    expect((await namesFor(query)).join('')).toBe(expected);
  });

  test.each([1, 2, 3, 9])('counts every match on page %i', async (page) => {
    const { body } = await admin.get(`${usersOf(home)}?search=example&per_page=3&page=${page}`);
    expect(body).toMatchObject({ total: 4, last_page: 2 });
  });

  test("shows each user's own credentials", async () => {
    const users = await ok(admin.get(`${usersOf(home)}?sort=email&order=asc`));
    expect(users.map((user) => [user.has_password, user.two_factor_method])).toEqual([
      [false, null],
      [true, null],
      [false, null],
      [true, 'totp'],
    ]);
  });

  test('finds a user by their new name, and no longer by the old', async () => {
    const [before, after] = [unique('before'), unique('after')];
    const { id } = await create({ nickname: before });
    await ok(admin.put(`users/${id}`, { nickname: after }));
    expect(await ok(admin.get(`${usersOf(app)}?search=${after}`))).toMatchObject([{ id }]);
    expect(await ok(admin.get(`${usersOf(app)}?search=${before}`))).toEqual([]);
  });

  test.each(['', 'sort=email&order=asc', 'sort=family_name', 'status=active'])(
    'pages a common term and a rare one alike (%s)',
    async (terms) => {
      // The term is common among these 60 users, and rare once 1,000 newer ones have come.
      const crowded = await doorwell.newApp();
      const add = (count, domain) =>
        doorwell.sql(
          `INSERT INTO users (organization_id, email, family_name)
           SELECT $1, md5(n::text) || $3, nullif(n % 7, 0) FROM generate_series(1, $2::int) n`,
          [crowded.organizationId, count, domain],
        );
      const pages = async () => {
        const found = [];
        for (const page of [1, 2, 3, 4]) {
          const query = `search=wanted&per_page=25&page=${page}&${terms}`;
          const { body } = await admin.get(`${usersOf(crowded)}?${query}`);
          expect(body.total).toBe(60);
          found.push(...body.data.map(({ id }) => id));
        }
        return found;
      };
      await add(60, '@wanted.example');
      const asCommon = await pages();
      expect(new Set(asCommon).size).toBe(60);
      await add(1000, '@other.example');
      expect(await pages()).toEqual(asCommon);
    },
  );

  test('holds the longest names in any script', async () => {
    const long = (from) =>
      Array.from({ length: 255 }, (_, n) => String.fromCodePoint(from + ((n * 7919) % 9973))).join(
        '',
      );
    const names = { name: long(0x20000), given_name: long(0x22800), family_name: long(0x25000) };
    const { id } = await create({ ...names, nickname: long(0x27800) });
    const tail = [...long(0x27800)].slice(-5).join('');
    expect(await ok(admin.get(`${usersOf(app)}?search=${tail}`))).toMatchObject([{ id }]);
  });

  test('refuses a sort that it does not have', async () => {
    expect(await admin.get(`${usersOf(home)}?sort=hash`)).toBeRefused(...INVALID, 'sort must be');
  });
});

describe('second factors', () => {
  const NONE = {
    enabled: false,
    method: null,
    totp_configured: false,
    recovery_codes_remaining: 0,
  };

  test('are shown, and once disabled no longer asked for', async () => {
    const user = await mailbox.verifiedUser(app);
    const path = `users/${user.id}/2fa`;
    expect(await ok(admin.get(`${path}/status`))).toEqual(NONE);
    for (const action of ['disable', 'reset'])
      expect(await admin.post(`${path}/${action}`)).toBeRefused(409, 'INVALID_TRANSITION');

    await enrollEmail(user, mailbox);
    expect(await ok(admin.get(`${path}/status`))).toMatchObject({
      method: 'email',
      totp_configured: false,
    });
    await enrollTotp(user);
    expect(await ok(admin.get(`${path}/status`))).toEqual({
      enabled: true,
      method: 'totp',
      totp_configured: true,
      recovery_codes_remaining: 10,
    });
    expect((await ok(admin.get(`users/${user.id}`))).two_factor_method).toBe('totp');

    const { tally } = await race(3, () => admin.post(`${path}/disable`));
    expect(tally).toEqual({ 200: 1, INVALID_TRANSITION: 2 });
    expect(await ok(admin.get(`${path}/status`))).toEqual(NONE);
    expect(await ok(app.login(user))).toHaveProperty('access_token');
  });

  test('after a reset, must be set up again before anything lets the user in', async () => {
    const user = await app.newUser();
    const { backup_codes } = await enrollTotp(user);
    const pending = await ok(app.login(user));
    expect(await ok(admin.post(`${usersOf(app)}/${user.id}/2fa/reset`))).toEqual(NONE);

    expect(await profileOf(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
    expect(await answer(app, pending, backup_codes[0])).toBeRefused(
      410,
      'AUTH_MFA_CHALLENGE_EXPIRED',
    );
    const next = await ok(app.login(user));
    expect(next).toMatchObject({ enrollment_required: true });
    expect(next).not.toHaveProperty('access_token');
  });
});
