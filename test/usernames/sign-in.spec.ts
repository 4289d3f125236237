import { jest } from '@jest/globals';
import { PasswordHasher } from '../../src/authentication/credentials/passwords/password-hasher.js';
import { OidcProvider } from '../federation/oidc-provider.js';
import { connect, DOMAIN } from '../federation/support.js';
import { ok, race } from '../support/client.js';
import { PASSWORD } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { Mailbox } from '../support/mailbox.js';
import { atSignIn, errorOn, linkOn, valueOn } from '../support/pages.js';
import { TestParty } from '../support/relying-party.js';
import { BAD, named } from './support.js';

const provider = new OidcProvider();
beforeAll(() => provider.start());
afterAll(() => provider.stop());

const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: provider.host }));
const WRONG = [401, 'AUTH_INVALID_CREDENTIALS'];
const LOCKED = [429, 'AUTH_ACCOUNT_LOCKED'];
let app, ada;

beforeEach(async () => {
  app = await doorwell.newApp();
  await app.configureOrganization({ username_sign_in: true });
  ada = await named(app, 'ALovelace');
});
afterEach(() => jest.restoreAllMocks());

const login = (fields) => app.public.post('users/login', { password: PASSWORD, ...fields });

/** The replies to wrong passwords under each name in turn. */
async function guess(...names) {
  const replies = [];
  for (const email of names) {
    const { status, body } = await login({ email, password: 'not the password' });
    replies.push([status, body.error.code, body.error.message]);
  }
  return replies;
}
const times = (count, name) => Array(count).fill(name);

describe('on the API', () => {
  test('either field takes it, in any spelling, and the address still works', async () => {
    for (const fields of [
      { username: 'alovelace' },
      { email: ' ＡLOVELACE ' },
      { email: ada.email },
      { email: ada.email, username: 'is ignored @' },
    ])
      expect((await ok(login(fields))).user).toMatchObject({ id: ada.id, username: 'ALovelace' });
    expect(await login({ email: 'a\\b' })).toBeRefused(...BAD, 'an email address or a username');
    expect(await login({ username: ada.email })).toBeRefused(...BAD, 'must not contain @');
    expect(await login({})).toBeRefused(...BAD, 'email is required');
  });

  test('it is off by default, and means nothing in another organization', async () => {
    app = await doorwell.newApp();
    await named(app, 'grace');
    expect(await login({ username: 'grace' })).toBeRefused(...BAD, 'username_sign_in is off');
    expect(await login({ email: 'grace' })).toBeRefused(...BAD, 'must be an email address');
    await app.configureOrganization({ username_sign_in: true });
    expect(await login({ username: 'ALovelace' })).toBeRefused(...WRONG);
    await ok(login({ username: 'grace' }));
  });

  test('a suspended user is refused, and a deleted one is unknown', async () => {
    await ok(app.backend.post(`users/${ada.id}/suspend`));
    expect(await login({ username: 'alovelace' })).toBeRefused(403, 'AUTH_ACCOUNT_DISABLED');
    await ok(app.backend.delete(`users/${ada.id}`));
    expect(await login({ username: 'alovelace' })).toBeRefused(...WRONG);
  });
});

describe('the lock', () => {
  const lockedUntil = async () =>
    (await ok(app.admin.get(`users/${ada.id}`))).password_locked_until;

  test('counts guesses under both names, and then the right password fails too', async () => {
    await guess(...times(3, 'alovelace'), ada.email);
    expect(await lockedUntil()).toBeNull();
    await guess(ada.email);
    expect(await lockedUntil()).not.toBeNull();
    expect(await login({ email: ada.email })).toBeRefused(...WRONG, 'locked');
    expect(await login({ username: 'alovelace' })).toBeRefused(...WRONG, 'locked');
    const { audit_log } = await ok(app.admin.get(`users/${ada.id}/export`));
    expect(audit_log.slice(0, 4).map(({ metadata }) => metadata.reason)).toEqual([
      'locked_out',
      'locked_out',
      'wrong_password',
      'password',
    ]);
  });

  test('answers alike, at the cost of one hash each, whether or not two names belong together', async () => {
    const verify = jest.spyOn(doorwell.get(PasswordHasher), 'verify');
    const probe = async (username, email) => {
      verify.mockClear();
      const names = [...times(5, username), username.toUpperCase(), ...times(6, email)];
      return [await guess(...names), verify.mock.calls.length];
    };
    const together = await probe('alovelace', ada.email);
    const statuses = [...times(5, 401), 429];
    expect(together[0].map(([status]) => status)).toEqual([...statuses, ...statuses]);
    expect(together[1]).toBe(10);
    await named(app, 'grace');
    expect(await probe('grace', (await app.register()).email)).toEqual(together);
    expect(await probe('nobody', 'nobody@example.com')).toEqual(together);
  });

  test('gives a burst no more tries, and parallel right passwords lock nobody out', async () => {
    const names = ['alovelace', ada.email];
    expect((await race(12, (n) => login({ email: names[n % 2] }))).tally).toEqual({ 200: 12 });
    const { tally } = await race(20, (n) => login({ email: names[n % 2], password: `no ${n}` }));
    expect(tally).toEqual({ [WRONG[1]]: 10, [LOCKED[1]]: 10 });
    expect(
      await doorwell.sql(
        `SELECT FROM audit_entries WHERE user_id = $1 AND type = 'user.locked_out'`,
        [ada.id],
      ),
    ).toHaveLength(1);
  });

  test('starts again after the right password', async () => {
    for (let round = 0; round < 2; round++) {
      await guess(...times(4, 'alovelace'));
      await ok(login({ username: 'alovelace' }));
    }
  });

  test.each([
    ['an operator', () => app.admin.post(`users/${ada.id}/unlock`)],
    [
      'a reset',
      async () => {
        await ok(app.public.post('users/password/forgot', { email: ada.email }));
        const { token } = await new Mailbox(doorwell).take(ada.email, /^Reset/);
        return app.public.post('users/password/reset', {
          token,
          email: ada.email,
          password: PASSWORD,
        });
      },
    ],
  ])('is lifted under both names by %s', async (_, lift) => {
    await guess(...times(5, 'alovelace'), ...times(5, ada.email));
    expect(await login({ username: 'alovelace' })).toBeRefused(...LOCKED);
    await ok(lift());
    await ok(login({ username: 'alovelace' }));
    await ok(login({ email: ada.email }));
  });
});

describe('on the hosted pages', () => {
  const open = async () => atSignIn(await TestParty.create(app, { skip_consent: true }));

  test('the form takes it, and shows no address until the password is right', async () => {
    const { visitor, page, arrive } = await open();
    expect(page.body).toContain('>Email or username<');
    const attempt = (email) => visitor.signIn(page, { email, password: 'not the password' });
    const [known, unknown] = [await attempt('alovelace'), await attempt('nobody')];
    expect(errorOn(known)).toMatch(/^The email, username or password is not correct/);
    expect(known.body.replaceAll('alovelace', 'nobody')).toBe(unknown.body);
    expect(errorOn(await attempt('a\\b'))).toMatch(/^Enter your username, or an address/);
    const last = await visitor.signIn(known, { email: 'alovelace', password: PASSWORD });
    expect((await arrive(last)).sub).toBe(ada.id);
  });

  test('while it is off, the form asks for an address', async () => {
    await app.configureOrganization({ username_sign_in: false });
    const { visitor, page } = await open();
    expect(page.body).not.toContain('Email or username');
    const refused = await visitor.signIn(page, { email: 'alovelace', password: PASSWORD });
    expect(errorOn(refused)).toBe('Enter an address like name@example.com.');
  });

  test('a link and a reset ask for the address', async () => {
    const { visitor, page } = await open();
    const magic = await visitor.submit(page, { email: 'alovelace', intent: 'magic_link' });
    expect(errorOn(magic)).toMatch(/^This needs your email address/);

    const forgot = await visitor.open(linkOn(magic, 'Forgot password\\?'));
    expect(forgot.body).toContain('A username is not enough here.');
    expect(valueOn(forgot, 'email')).toBeUndefined();
    const back = await visitor.open(linkOn(forgot, 'Back to sign-in'));
    expect(valueOn(back, 'email')).toBe('alovelace');
    const refused = await visitor.submit(forgot, { email: 'alovelace' });
    expect(errorOn(refused)).toMatch(/^This needs your email address/);
    expect((await visitor.submit(refused, { email: ada.email })).title).toBe('Check your email');
  });

  test("it leads to no provider, which would tell its address's domain", async () => {
    await connect(app, provider);
    const { id } = await app.register({ email: `grace@${DOMAIN}` });
    await ok(app.admin.put(`users/${id}`, { username: 'grace' }));
    const { visitor, page } = await open();
    const asked = await visitor.submit(page, { email: 'grace' });
    expect(errorOn(asked)).toMatch(/For a company login, enter your email address/);
    expect((await visitor.submit(asked, { email: `grace@${DOMAIN}` })).leadsTo).toBeDefined();
  });
});
