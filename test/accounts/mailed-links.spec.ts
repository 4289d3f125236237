import {
  MagicLinksService,
  MailedLinksService,
  SecondFactorService,
  signInContextOf,
} from '../../src/authentication/sign-in/index.js';
import { SYSTEM } from '../../src/core/routing/index.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { HousekeepingService } from '../../src/platform/index.js';
import { Authenticator } from '../support/authenticator.js';
import { ok, race } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { enrollTotp } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';

const doorwell = useDoorwell();
const mailbox = new Mailbox(doorwell);
const NEW_PASSWORD = 'another fine password';
const stranger = () => `${unique('stranger')}@example.com`;

let app, sibling;
beforeAll(async () => {
  app = await doorwell.newApp({
    settings: { allowed_redirect_urls: ['https://app.example.com/in'] },
  });
  sibling = await doorwell.newApp({ organization_id: app.organizationId });
});

const redeem = (token, at = app) => at.public.post('users/magic-link/verify', { token });
const reset = (token, email, password = NEW_PASSWORD) =>
  app.public.post('users/password/reset', { token, email, password });
const profile = (user) => user.client.get(`users/${user.id}/profile`);
const age = (email, interval) =>
  doorwell.sql(
    'UPDATE one_time_tokens SET expires_at = expires_at - $2::interval WHERE email = $1',
    [email, interval],
  );

const LINKS = [
  {
    ask: 'email/resend',
    use: 'email/verify',
    subject: /^Verify/,
    page: 'verify-email',
    setting: 'email_verification_url',
    minutes: 1440,
    invalid: 'AUTH_INVALID_VERIFICATION_TOKEN',
    expired: 'AUTH_VERIFICATION_TOKEN_EXPIRED',
  },
  {
    ask: 'password/forgot',
    use: 'password/reset',
    subject: /^Reset/,
    page: 'reset-password',
    setting: 'password_reset_url',
    minutes: 60,
    invalid: 'AUTH_INVALID_RESET_TOKEN',
    expired: 'AUTH_RESET_TOKEN_EXPIRED',
  },
  {
    ask: 'magic-link',
    use: 'magic-link/verify',
    subject: /^Sign in/,
    page: 'magic-link',
    setting: 'magic_link_url',
    minutes: 15,
    invalid: 'AUTH_INVALID_MAGIC_LINK',
    expired: 'AUTH_MAGIC_LINK_EXPIRED',
  },
];

describe.each(LINKS)('$ask', (kind) => {
  let email;
  beforeEach(async () => {
    ({ email } = await app.register({ email: `${unique('ada')}+tag@example.com` }));
    await mailbox.take(email, /^Verify/);
  });
  const ask = async ({ ask, subject } = kind, at = app) => {
    await ok(at.public.post(`users/${ask}`, { email: ` ${email.toUpperCase()} ` }));
    return mailbox.take(email, subject);
  };
  const use = (token, at = app) =>
    at.public.post(`users/${kind.use}`, { token, email, password: NEW_PASSWORD });

  test('leads to the hosted page, or to the one that the application names', async () => {
    const { link, token } = await ask();
    expect(link.origin + link.pathname).toBe(`${app.issuer}/auth/${kind.page}`);
    const query = {
      token,
      application_id: app.id,
      ...(kind.page === 'reset-password' && { email }),
    };
    expect(Object.fromEntries(link.searchParams)).toEqual(query);

    await sibling.configure({ [kind.setting]: 'https://own.example.com/p?a=1&b=2#top' });
    expect((await ask(kind, sibling)).link.href).toMatch(
      /^https:\/\/own\.example\.com\/p\?a=1&b=2&token=.+#top$/,
    );
  });

  test('works once, even in a race, and is not stored', async () => {
    const { token } = await ask();
    expect(await doorwell.dump()).not.toContain(token);
    expect((await race(6, () => use(token))).tally).toEqual({ 200: 1, [kind.invalid]: 5 });
  });

  test('is voided by the next one', async () => {
    const [first, second] = [await ask(), await ask()];
    expect(await use(first.token)).toBeRefused(400, kind.invalid);
    await ok(use(second.token));
  });

  test('works at no other application, and for no other purpose', async () => {
    for (const other of LINKS.filter(({ ask }) => ask !== kind.ask))
      expect(await use((await ask(other)).token)).toBeRefused(400, kind.invalid);
    const { token } = await ask();
    expect(await use(token, sibling)).toBeRefused(400, kind.invalid);
    await ok(use(token));
  });

  test(`expires after ${kind.minutes} minutes, and is cleared away a day later`, async () => {
    const { token } = await ask();
    await age(email, `${kind.minutes} minutes`);
    await doorwell.get(HousekeepingService).run();
    expect(await use(token)).toBeRefused(410, kind.expired);
    await age(email, '1 day');
    await doorwell.get(HousekeepingService).run();
    expect(await use(token)).toBeRefused(400, kind.invalid);

    const fresh = await ask();
    await age(email, `${kind.minutes - 1} minutes`);
    await ok(use(fresh.token));
  });

  test('answers a stranger alike, does the same work, and mails nothing', async () => {
    const nobody = stranger();
    const known = await app.public.post(`users/${kind.ask}`, { email });
    const unknown = await app.public.post(`users/${kind.ask}`, { email: nobody });
    expect([unknown.status, unknown.body]).toEqual([200, known.body]);
    expect(
      await doorwell.sql('SELECT FROM one_time_tokens WHERE email = $1', [nobody]),
    ).toHaveLength(1);
    expect(await mailbox.all(nobody)).toEqual([]);
  });
});

describe('verification', () => {
  test('opens the door where it is required, and drops nothing', async () => {
    const strict = await doorwell.newApp({ settings: { require_email_verification: true } });
    const user = await strict.register();
    expect(await strict.login(user)).toBeRefused(403, 'AUTH_EMAIL_NOT_VERIFIED');
    const { token, text } = await mailbox.take(user.email, /^Verify/);
    expect(text).toContain('If you did not sign up');
    await ok(strict.public.post('users/email/verify', { token }));
    expect((await ok(strict.login(user))).user.email_verified).toBe(true);

    await ok(strict.public.post('users/email/resend', { email: user.email }));
    expect(await mailbox.all(user.email)).toHaveLength(1);
  });

  test('a Unicode domain and its punycode are one mailbox', async () => {
    const name = unique('u');
    const user = await app.register({ email: `${name}@straße.example` });
    await ok(app.public.post('users/magic-link', { email: `${name}@xn--strae-oqa.example` }));
    await ok(app.public.post('users/magic-link', { email: `${name}@strasse.example` }));
    const { token } = await mailbox.take(`${name}@straße.example`, /^Sign in/);
    expect((await ok(redeem(token))).user.id).toBe(user.id);
    expect(await mailbox.all(`${name}@strasse.example`)).toEqual([]);
  });
});

describe('a password reset', () => {
  test('ends sessions and open links, lifts the lock, and tells the user', async () => {
    const user = await mailbox.verifiedUser(app);
    const open = await mailbox.magicLink(app, user.email);
    await race(5, () => app.login({ ...user, password: 'wrong' }));
    expect(await app.login(user)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');

    await ok(reset((await mailbox.resetLink(app, user.email)).token, user.email));

    expect(await profile(user)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
    expect(await redeem(open.token)).toBeRefused(400, 'AUTH_INVALID_MAGIC_LINK');
    expect(await app.login(user)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    await ok(app.login({ ...user, password: NEW_PASSWORD }));
    await mailbox.take(user.email, /password was changed/);
  });

  test("keeps its link after a weak password or another user's address", async () => {
    const [{ email }, other] = [await app.register(), await app.register()];
    const { token } = await mailbox.resetLink(app, email);
    expect(await reset(token, email, 'password1')).toBeRefused(
      400,
      'VALIDATION_INVALID_FORMAT',
      'most common',
    );
    expect(await reset(token, other.email)).toBeRefused(400, 'AUTH_INVALID_RESET_TOKEN');
    await ok(reset(token, email));
  });

  test('neither trims nor cuts the password, and takes é however it is typed', async () => {
    const { email } = await app.register();
    const password = ` caf\u00e9 ${'x'.repeat(110)} `;
    await ok(reset((await mailbox.resetLink(app, email)).token, email, password));
    await ok(app.login({ email, password: password.normalize('NFD') }));
    for (const near of [password.trim(), password.slice(0, 72)])
      expect(await app.login({ email, password: near })).toBeRefused(
        401,
        'AUTH_INVALID_CREDENTIALS',
      );
  });
});

describe('a magic link', () => {
  test('goes to its redirect_url, which comes back intact', async () => {
    const { email } = await app.register();
    const redirect_url = 'https://app.example.com/in/box?a=1&next=%2Fx%3Fy%3D2';
    const { link, token } = await mailbox.magicLink(app, email, { redirect_url });
    expect([link.pathname, link.searchParams.get('next')]).toEqual(['/in/box', '/x?y=2']);
    expect(await ok(redeem(token))).toMatchObject({ redirect_url, user: { email_verified: true } });
  });

  test.each([
    'https://app.example.com/inbox',
    'https://app.example.com/in/../out',
    'https://app.example.com/in/%2e%2e/out',
    'https://app.example.com/in/..%2Fout',
    'https://app.example.com\\in',
    'https://app.example.com.evil.example/in',
    'https://app.example.com@evil.example/in',
    'https://someone@app.example.com/in',
    'https://app.example.com:8443/in',
    'http://app.example.com/in',
  ])('never goes to %s', async (redirect_url) => {
    const reply = await app.public.post('users/magic-link', { email: stranger(), redirect_url });
    expect(reply).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', 'allowed_redirect_urls');
  });

  test('works while the password is locked, and a second click ends no session', async () => {
    const user = await mailbox.verifiedUser(app);
    await race(5, () => app.login({ ...user, password: 'wrong' }));
    const { token } = await mailbox.magicLink(app, user.email);
    const auth = await ok(redeem(token));
    expect(auth).not.toHaveProperty('credentials_reset');
    expect(await redeem(token)).toBeRefused(400, 'AUTH_INVALID_MAGIC_LINK');
    await ok(profile({ ...user, client: app.public.bearer(auth.access_token) }));
  });

  test('creates an account only where that is on, once it is followed, and while sign-up is open', async () => {
    const open = await doorwell.newApp({ settings: { magic_link_creates_users: true } });
    const [email, late] = [stranger(), stranger()];
    const [link, lateLink] = [
      await mailbox.magicLink(open, email),
      await mailbox.magicLink(open, late),
    ];
    expect(await ok(open.backend.get('users'))).toEqual([]);
    expect((await ok(redeem(link.token, open))).user).toMatchObject({
      email,
      email_verified: true,
    });

    await open.configureOrganization({ allowed_email_domains: ['example.org'] });
    expect(await redeem(lateLink.token, open)).toBeRefused(403, 'AUTH_REGISTRATION_DISABLED');
    await ok(open.public.post('users/magic-link', { email: late }));
    expect(await mailbox.all(late)).toHaveLength(1);
  });

  test("from a hosted page keeps that page's state, and works on no other surface", async () => {
    const user = await mailbox.verifiedUser(sibling);
    await enrollTotp(user);
    const tenant = await doorwell.get(TenancyService).application(sibling.id);
    const context = signInContextOf('browser', tenant, SYSTEM);
    const [links, state] = [doorwell.get(MailedLinksService), { flow: 'f1' }];
    await links.request({ ...context, state }, { purpose: 'magic_link', email: user.email });

    const { link, token } = await mailbox.take(user.email, /^Sign in/);
    expect(link.href).toContain(`${app.issuer}/auth/magic-link?`);
    expect(await redeem(token, sibling)).toBeRefused(400, 'AUTH_INVALID_MAGIC_LINK');
    expect(await links.inspect(tenant.organization, ['magic_link'], token)).toMatchObject({
      surface: 'browser',
      applicationId: sibling.id,
      context: state,
    });

    const challenged = await doorwell.get(MagicLinksService).redeem(context, token);
    expect(
      (await doorwell.get(SecondFactorService).find(context, challenged.token)).context.state,
    ).toEqual(state);
    expect(
      await doorwell
        .get(SecondFactorService)
        .find({ ...context, appContext: null }, challenged.token),
    ).toBeUndefined();
  });
});

describe("someone registers another person's address", () => {
  const PROOFS = {
    'a magic link': async (email) => {
      const auth = await ok(redeem((await mailbox.magicLink(app, email)).token));
      expect(auth.credentials_reset).toBe(true);
      return auth;
    },
    'a password reset': async (email) => {
      await ok(reset((await mailbox.resetLink(app, email)).token, email));
      return ok(app.login({ email, password: NEW_PASSWORD }));
    },
  };

  test.each(Object.keys(PROOFS))('%s by its owner drops all that they set up', async (proof) => {
    const squatter = await app.newUser();
    const authenticator = new Authenticator(doorwell.url);
    const escape = stranger();
    await ok(authenticator.register(squatter));
    await enrollTotp(squatter);
    await ok(squatter.client.post(`users/${squatter.id}/change-email`, { email: escape }));
    const { token } = await mailbox.take(escape, /^Confirm/);

    const auth = await PROOFS[proof](squatter.email);

    expect(auth.user).toMatchObject({ id: squatter.id, email_verified: true });
    expect(await profile(squatter)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
    expect(await app.login(squatter)).toBeRefused(401, 'AUTH_INVALID_CREDENTIALS');
    expect(await authenticator.signIn(app)).toBeRefused(401, 'AUTH_INVALID_PASSKEY');
    expect(await app.public.post('users/email/verify', { token })).toBeRefused(
      400,
      'AUTH_INVALID_VERIFICATION_TOKEN',
    );
    expect(await ok(app.backend.get(`users/${squatter.id}/mfa/status`))).toEqual({
      mfa_enabled: false,
      methods: [],
      backup_codes_remaining: 0,
    });
    await mailbox.take(squatter.email, /sign-in details were reset/);
  });

  test("a password change that races the owner's proof does not outlive it", async () => {
    const squatter = await app.newUser();
    const { token } = await mailbox.magicLink(app, squatter.email);
    const [, proof] = await Promise.all([
      squatter.client.post(`users/${squatter.id}/change-password`, {
        current_password: squatter.password,
        new_password: NEW_PASSWORD,
      }),
      redeem(token),
    ]);
    // If the change came first it voided the link, and the owner asks for another.
    if (proof.status !== 200) await PROOFS['a magic link'](squatter.email);
    expect(await app.login({ ...squatter, password: NEW_PASSWORD })).toBeRefused(
      401,
      'AUTH_INVALID_CREDENTIALS',
    );
  });
});
