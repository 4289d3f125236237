import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { HousekeepingService } from '../../src/platform/index.js';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { answer, enrollEmail, enrolling, enrollTotp, totpCode } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';

const doorwell = useDoorwell();
const mailbox = new Mailbox(doorwell);
const WRONG = 'not-a-code';
const INVALID = [401, 'AUTH_INVALID_MFA_CODE'];
const DEAD = [410, 'AUTH_MFA_CHALLENGE_EXPIRED'];

let app, user, mfa;
beforeAll(async () => (app = await doorwell.newApp({ name: 'Acme & Co' })));
beforeEach(async () => {
  await setPolicy('optional');
  user = await mailbox.verifiedUser(app);
  mfa = user.client.at(`${app.path}/users/${user.id}/mfa`);
});

const setPolicy = (two_factor_policy) => app.configureOrganization({ two_factor_policy });
const login = (more) => ok(app.login(user, more));
const signInWith = async (code) => answer(app, await login(), code);
const refresh = ({ refresh_token }) => app.public.post('users/token/refresh', { refresh_token });

/** For a test that must see one time step from start to end. */
async function awayFromStepChange() {
  const left = 30_000 - (Date.now() % 30_000);
  if (left < 3000) await sleep(left + 20);
}

describe('TOTP', () => {
  test('counts only once confirmed, and is stored unreadable', async () => {
    const replaced = await ok(mfa.post('totp/setup'));
    const { method_id, secret, provisioning_uri } = await ok(
      mfa.post('totp/setup', { label: 'Phone' }),
    );
    expect(provisioning_uri).toBe(
      `otpauth://totp/${encodeURIComponent(user.email)}?secret=${secret}&issuer=Acme%20%26%20Co`,
    );
    expect(await login()).toHaveProperty('access_token');
    expect(
      await mfa.post('totp/confirm', {
        method_id: replaced.method_id,
        code: await totpCode(replaced.secret),
      }),
    ).toBeRefused(400, 'MFA_INVALID_CODE');

    const { backup_codes } = await ok(
      mfa.post('totp/confirm', { method_id, code: await totpCode(secret) }),
    );
    expect(await ok(mfa.get('status'))).toMatchObject({
      mfa_enabled: true,
      methods: [{ id: method_id, type: 'totp', label: 'Phone', is_primary: true }],
      backup_codes_remaining: 10,
    });
    expect(await mfa.post('totp/setup')).toBeRefused(409, 'MFA_ALREADY_ENABLED');
    const dump = await doorwell.dump();
    for (const hidden of [secret, backup_codes[0], backup_codes[0].replace('-', '')])
      expect(dump).not.toContain(hidden);
  });

  test('is not switched on by a right code that the lock overtakes', async () => {
    const { method_id, secret } = await ok(mfa.post('totp/setup'));
    await mfa.post('totp/confirm', { method_id, code: WRONG });
    // Stands in for parallel wrong guesses: the lock shuts while the right one is being checked.
    await doorwell.sql(`
      CREATE FUNCTION shut_lock() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        UPDATE lockouts SET locked_until = now() + interval '15 minutes'
        WHERE updated_at = (SELECT max(updated_at) FROM lockouts);
        RETURN NULL;
      END $$`);
    await doorwell.sql(
      'CREATE TRIGGER shut_lock AFTER UPDATE ON factors FOR EACH ROW EXECUTE FUNCTION shut_lock()',
    );
    const reply = await mfa.post('totp/confirm', { method_id, code: await totpCode(secret) });
    await doorwell.sql('DROP FUNCTION shut_lock CASCADE');

    expect(reply).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');
    expect((await ok(mfa.get('status'))).mfa_enabled).toBe(false);
  });

  test('allows one step of drift either way, at enrolment too, and spaces in the code', async () => {
    const { method_id, secret } = await ok(mfa.post('totp/setup'));
    await awayFromStepChange();
    const [tooOld, old, next, tooNew] = await Promise.all(
      [-2, -1, 1, 2].map((steps) => totpCode(secret, steps)),
    );
    for (const code of [tooOld, tooNew])
      expect(await mfa.post('totp/confirm', { method_id, code })).toBeRefused(
        400,
        'MFA_INVALID_CODE',
      );
    await ok(mfa.post('totp/confirm', { method_id, code: old }));

    const challenge = await login({ remember_me: true });
    const auth = await ok(answer(app, challenge, ` ${next.slice(0, 3)} ${next.slice(3)}`));
    expect(decodeJwt(auth.access_token).amr).toEqual(['pwd', 'otp', 'mfa']);
    expect((await ok(mfa.get('../sessions')))[0].is_remember_me).toBe(true);
  });

  test("a code works once, even in a race, and the enrolment's counts", async () => {
    const { secret, code: used } = await enrollTotp(user);
    expect(await signInWith(used)).toBeRefused(...INVALID);

    const challenges = [await login(), await login(), await login(), await login()];
    const code = await totpCode(secret, 1);
    expect((await race(4, (index) => answer(app, challenges[index], code))).tally).toEqual({
      200: 1,
      AUTH_INVALID_MFA_CODE: 3,
    });
  });

  test('is removed with the password, along with the backup codes', async () => {
    const { password } = user;
    expect(await mfa.delete('totp', { password })).toBeRefused(400, 'MFA_NOT_ENABLED');
    await enrollTotp(user);
    expect(await mfa.delete('totp', { password: 'wrong' })).toBeRefused(
      400,
      'AUTH_INVALID_PASSWORD',
    );
    await ok(mfa.delete('totp', { password }));

    expect(await ok(mfa.get('status'))).toEqual({
      mfa_enabled: false,
      methods: [],
      backup_codes_remaining: 0,
    });
    await mailbox.take(user.email, /verification method was removed/);
    const events = await doorwell.sql(
      `SELECT type, metadata FROM audit_entries WHERE user_id = $1 AND type LIKE 'mfa.%' ORDER BY created_at`,
      [user.id],
    );
    const metadata = { user_id: user.id, method: 'totp' };
    expect(events).toEqual([
      { type: 'mfa.enabled', metadata },
      { type: 'mfa.disabled', metadata },
    ]);
  });
});

describe('backup codes', () => {
  test('each works once, however it is typed, until they are replaced', async () => {
    const regenerate = () => mfa.post('backup-codes/regenerate', { password: user.password });
    expect(await regenerate()).toBeRefused(400, 'MFA_NOT_ENABLED');
    const [first, second] = (await enrollTotp(user)).backup_codes;
    const challenges = [await login(), await login(), await login()];
    const { tally } = await race(3, (index) =>
      answer(app, challenges[index], first.toUpperCase().replace('-', ' ')),
    );
    expect(tally).toEqual({ 200: 1, AUTH_INVALID_MFA_CODE: 2 });

    const { backup_codes } = await ok(regenerate());
    expect(await signInWith(second)).toBeRefused(...INVALID);
    await ok(signInWith(backup_codes[0]));
  });

  test('of several that race for one challenge, one wins and the rest are kept', async () => {
    const { backup_codes } = await enrollTotp(user);
    const challenge = await login();
    const { tally } = await race(4, (index) => answer(app, challenge, backup_codes[index]));
    expect(tally).toEqual({ 200: 1, AUTH_MFA_CHALLENGE_EXPIRED: 3 });
    expect((await ok(mfa.get('status'))).backup_codes_remaining).toBe(9);
  });
});

describe('a challenge', () => {
  let code;
  beforeEach(async () => ([code] = (await enrollTotp(user)).backup_codes));

  test('takes five guesses, and then the user is locked in a way that no reset lifts', async () => {
    const challenge = await login();
    expect((await race(9, () => answer(app, challenge, WRONG))).tally).toEqual({
      AUTH_INVALID_MFA_CODE: 5,
      AUTH_MFA_CHALLENGE_EXPIRED: 4,
    });
    expect(await signInWith(code)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');

    const { token } = await mailbox.resetLink(app, user.email);
    await ok(
      app.public.post('users/password/reset', {
        token,
        email: user.email,
        password: user.password,
      }),
    );
    expect(await signInWith(code)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');
    await doorwell.sql('UPDATE lockouts SET locked_until = now() WHERE locked_until IS NOT NULL');
    await ok(signInWith(code));
  });

  test('gains no guesses by being opened many times', async () => {
    const challenges = [await login(), await login(), await login()];
    const { tally } = await race(12, (index) => answer(app, challenges[index % 3], WRONG));
    expect(tally).toEqual({ AUTH_INVALID_MFA_CODE: 5, AUTH_ACCOUNT_LOCKED: 7 });
  });

  test('lasts five minutes, and is then cleared away', async () => {
    const challenge = await login();
    await doorwell.sql(
      `UPDATE one_time_tokens SET expires_at = expires_at - interval '5 minutes' WHERE user_id = $1`,
      [user.id],
    );
    expect(await answer(app, challenge, code)).toBeRefused(...DEAD);
    await doorwell.get(HousekeepingService).run();
    expect(await doorwell.sql('SELECT FROM one_time_tokens WHERE user_id = $1', [user.id])).toEqual(
      [],
    );
  });

  test('works at no other application, and is no Bearer', async () => {
    const sibling = await doorwell.newApp({ organization_id: app.organizationId });
    const challenge = await login();
    expect(await answer(sibling, challenge, code)).toBeRefused(...DEAD);
    expect(await mfa.bearer(challenge.challenge_token).post('email/setup')).toBeRefused(
      401,
      'AUTH_TOKEN_INVALID',
    );
    await ok(answer(app, challenge, code));
  });
});

describe('mailed codes', () => {
  test('a code belongs to its challenge, and a resend replaces it', async () => {
    await enrollEmail(user, mailbox);
    await login();
    const another = await mailbox.code(user.email);
    const challenge = await login();
    const first = await mailbox.code(user.email);
    await ok(app.public.post('users/mfa/resend', { challenge_token: challenge.challenge_token }));

    for (const code of [another, first])
      expect(await answer(app, challenge, code)).toBeRefused(...INVALID);
    await ok(answer(app, challenge, await mailbox.code(user.email)));
    await ok(mfa.delete('email', { password: user.password }));
    expect(await login()).toHaveProperty('access_token');
  });

  test('the code that switches them on expires, and takes five guesses', async () => {
    await ok(mfa.post('email/setup'));
    const code = await mailbox.code(user.email);
    await doorwell.sql(
      `UPDATE factors SET created_at = now() - interval '10 minutes' WHERE user_id = $1`,
      [user.id],
    );
    expect(await mfa.post('email/confirm', { code })).toBeRefused(400, 'MFA_INVALID_CODE');

    await ok(mfa.post('email/setup'));
    expect((await race(7, () => mfa.post('email/confirm', { code: WRONG }))).tally).toEqual({
      MFA_INVALID_CODE: 4,
      AUTH_ACCOUNT_LOCKED: 3,
    });
  });

  test('neither a new app nor a new account buys more guesses at that code', async () => {
    const guess = ({ id, client }) => client.post(`users/${id}/mfa/email/confirm`, { code: WRONG });
    await ok(mfa.post('email/setup'));
    expect((await race(4, () => guess(user))).tally).toEqual({ MFA_INVALID_CODE: 4 });
    await enrollTotp(user);
    expect(await guess(user)).toBeRefused(400, 'MFA_INVALID_CODE');
    expect(await guess(user)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');

    await ok(user.client.delete(`users/${user.id}`));
    const again = await app.newUser({ email: user.email });
    expect(await guess(again)).toBeRefused(429, 'AUTH_ACCOUNT_LOCKED');
  });

  test('never stand in for TOTP after a magic link, or where TOTP is required', async () => {
    await enrollEmail(user, mailbox);
    await enrollTotp(user);
    const earlier = await login();
    expect(earlier.mfa_methods).toMatchObject([{ type: 'totp' }, { type: 'email' }]);
    const code = await mailbox.code(user.email);

    const { token } = await mailbox.magicLink(app, user.email);
    const linked = await ok(app.public.post('users/magic-link/verify', { token }));
    expect(linked.mfa_methods).toMatchObject([{ type: 'totp' }]);
    expect(await app.public.post('users/mfa/resend', linked)).toBeRefused(400, 'MFA_NOT_ENABLED');

    await setPolicy('required_totp');
    expect(await answer(app, earlier, code)).toBeRefused(...INVALID);
  });

  test('nor after a reset, until the new password has been shown with the authenticator', async () => {
    await enrollEmail(user, mailbox);
    const { secret, backup_codes } = await enrollTotp(user);
    const { email, password } = user;
    const { token } = await mailbox.resetLink(app, email);
    await ok(app.public.post('users/password/reset', { token, email, password }));
    const offered = async () => (await login()).mfa_methods.map(({ type }) => type);

    expect(await offered()).toEqual(['totp']);
    expect(await app.public.post('users/mfa/resend', await login())).toBeRefused(
      400,
      'MFA_NOT_ENABLED',
    );
    // The owner comes in by a link, which says nothing of who chose the password.
    const link = await mailbox.magicLink(app, email);
    const linked = await ok(app.public.post('users/magic-link/verify', { token: link.token }));
    await ok(answer(app, linked, backup_codes[0]));
    expect(await offered()).toEqual(['totp']);

    await ok(signInWith(await totpCode(secret, 1)));
    expect(await offered()).toEqual(['totp', 'email']);
  });
});

describe('a required factor', () => {
  test('applies from the next refresh, is set up during sign-in, and cannot be removed', async () => {
    await setPolicy('required_totp');
    await ok(mfa.get('status'));
    expect(await refresh(user)).toBeRefused(401, 'AUTH_INVALID_REFRESH_TOKEN', 'second factor');

    const enrollee = enrolling(app, user, await login());
    const enrolled = await enrollTotp(enrollee);
    expect(enrolled.backup_codes).toHaveLength(10);
    await ok(refresh(enrolled));
    expect(await enrollee.client.post(`users/${user.id}/mfa/totp/setup`)).toBeRefused(
      401,
      'AUTH_TOKEN_INVALID',
    );
    expect(await mfa.delete('totp', { password: user.password })).toBeRefused(403, 'MFA_REQUIRED');
  });

  test('its challenge lasts fifteen minutes', async () => {
    await setPolicy('required_totp');
    const client = mfa.bearer((await login()).challenge_token);
    const wait = (time) =>
      doorwell.sql(
        'UPDATE one_time_tokens SET expires_at = expires_at - $2::interval WHERE user_id = $1',
        [user.id, time],
      );
    await wait('14 minutes');
    await ok(client.post('totp/setup'));
    await wait('1 minute');
    expect(await client.post('totp/setup')).toBeRefused(401, 'AUTH_TOKEN_INVALID');
  });

  test('its challenge opens the setup of that factor for that user, and nothing else', async () => {
    const other = await app.register();
    await setPolicy('required_totp');
    const challenge = await login();
    const client = mfa.bearer(challenge.challenge_token);
    for (const reply of [
      await client.get('status'),
      await client.get('../profile'),
      await client.post('../passkeys/register/options'),
    ])
      expect(reply).toBeRefused(401, 'AUTH_TOKEN_INVALID');
    expect(await client.post(`../../${other.id}/mfa/totp/setup`)).toBeRefused(
      403,
      'AUTHZ_INSUFFICIENT_PERMISSIONS',
    );
    expect(await client.post('email/setup')).toBeRefused(403, 'MFA_REQUIRED');
    expect(await answer(app, challenge, WRONG)).toBeRefused(...DEAD);
  });

  test('is set up only after the factor that the user has is passed', async () => {
    await enrollEmail(user, mailbox);
    await setPolicy('required_totp');
    const first = await login();
    expect(first).not.toHaveProperty('enrollment_required');
    expect(await mfa.bearer(first.challenge_token).post('totp/setup')).toBeRefused(
      401,
      'AUTH_TOKEN_INVALID',
    );

    const second = await ok(answer(app, first, await mailbox.code(user.email)));
    expect(second.enrollment_required).toBe(true);
    await ok(refresh(await enrollTotp(enrolling(app, user, second))));
  });

  test("a password thief's enrolment challenge dies once the owner has a factor", async () => {
    await setPolicy('required_any');
    const thief = await login();
    await enrollEmail(enrolling(app, user, await login()), mailbox);
    expect(await mfa.bearer(thief.challenge_token).post('totp/setup')).toBeRefused(
      401,
      'AUTH_TOKEN_INVALID',
    );
  });

  test('under required_any, one factor may go while another stays', async () => {
    await enrollEmail(user, mailbox);
    await enrollTotp(user);
    await setPolicy('required_any');
    const { tally } = await race(2, (index) =>
      mfa.delete(['totp', 'email'][index], { password: user.password }),
    );
    expect(tally).toEqual({ 204: 1, MFA_REQUIRED: 1 });
  });
});

describe('operators', () => {
  const requireOfOperators = async (two_factor_policy) =>
    ok((await doorwell.admin()).put('organizations/doorwell-admin', { two_factor_policy }));
  afterEach(() => requireOfOperators('optional'));

  async function challengeFor({ email, password }) {
    const browser = (await doorwell.browser()).at('/api/dashboard');
    const { challenge_token } = await ok(browser.post('login', { email, password }));
    expect(await browser.get('me')).toBeRefused(401, 'AUTH_TOKEN_INVALID');
    return {
      browser,
      challenge_token,
      post: (path, body = {}) => browser.post(`mfa/${path}`, { challenge_token, ...body }),
    };
  }

  test('enrol in TOTP at the dashboard, and are asked for it from then on', async () => {
    const { account } = await doorwell.newOperator('auditor');
    await requireOfOperators('required_totp');
    const first = await challengeFor(account);
    const { method_id, secret } = await ok(first.post('totp/setup'));
    const enrolled = await ok(
      first.post('totp/confirm', { method_id, code: await totpCode(secret) }),
    );
    expect(enrolled).toMatchObject({ user: { id: account.id }, backup_codes: expect.any(Array) });
    await ok(first.browser.get('me'));

    const { browser, challenge_token, post } = await challengeFor(account);
    const code = await totpCode(secret, 1);
    expect(await post('totp/setup')).toBeRefused(...DEAD);
    expect(
      await browser
        .with({ 'x-xsrf-token': 'forged' })
        .post('mfa/verify', { challenge_token, code }),
    ).toBeRefused(419, 'CSRF_TOKEN_MISMATCH');
    await ok(post('verify', { code }));
    await ok(browser.get('me'));
  });

  test('enrol in mailed codes', async () => {
    const { account } = await doorwell.newOperator('auditor');
    await requireOfOperators('required_email');
    const { browser, post } = await challengeFor(account);
    await ok(post('email/setup'));
    await ok(post('email/confirm', { code: await mailbox.code(account.email) }));
    expect((await ok(browser.get('me'))).user.email_verified).toBe(true);
  });
});
