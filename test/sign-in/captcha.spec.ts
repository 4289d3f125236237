import { newSsoClient } from '../launcher/support.js';
import { apply, operatorKey, send } from '../manifests/manifests.js';
import { useCaptchaStandIn } from '../support/captcha.js';
import { ok, race } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { DENIED, INVALID, PROTECTED } from '../support/operators.js';
import { TestParty } from '../support/relying-party.js';
import { isSignInPage, Visitor } from '../support/visitor.js';

const REQUIRED = [400, 'CAPTCHA_REQUIRED'];
const WRONG = [400, 'CAPTCHA_INVALID'];
const UNCHECKED = [503, 'SERVICE_UNAVAILABLE', 'CAPTCHA could not be checked'];
const FIELD = { turnstile: 'cf-turnstile-response', hcaptcha: 'h-captcha-response' };

const provider = useCaptchaStandIn();
const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: provider.host, LOG_LEVEL: 'trace' }));
beforeAll(() => provider.serve(doorwell));

/** An application with a user, and then with a CAPTCHA. */
async function guarded(name = 'turnstile') {
  const app = await doorwell.newApp();
  const user = await app.register();
  const site = provider.newSite(name);
  await app.configure({ captcha: site });
  const solved = () => ({ captcha_token: provider.solve(site) });
  return { app, user, site, solved };
}

const newcomer = () => ({ email: `${unique('new')}@example.com`, password: PASSWORD, name: 'Ada' });
const policyOf = (page) => page.headers.get('content-security-policy');
const setCaptcha = (app, captcha, client = app.admin) =>
  client.put(`applications/${app.id}`, { settings: { captcha } });

/** Posts a page's form with one more field, as the provider's script would add it. */
async function post(address, values, added = {}) {
  const visitor = new Visitor(doorwell.url);
  const page = await visitor.open(address);
  const inputs = Object.entries(added).map(
    ([name, value]) => `<input type="hidden" name="${name}" value="${value}">`,
  );
  const body = page.body.replace(/<form[^>]*>/, (tag) => tag + inputs.join(''));
  return visitor.submit({ ...page, body }, values);
}
const credentials = ({ email, password }) => ({ email, password });

describe.each(['turnstile', 'hcaptcha'])('%s', (name) => {
  test('login and register take a solved token, once', async () => {
    const { app, user, site, solved } = await guarded(name);
    const { site_key, secret_key } = site;
    expect(await ok(app.public.get('captcha/status'))).toEqual({
      enabled: true,
      provider: name,
      site_key,
    });
    const register = (more) => app.public.post('users/register', { ...newcomer(), ...more });
    for (const [call, status] of [
      [(more) => app.login(user, more), 200],
      [register, 201],
    ]) {
      for (const captcha_token of [undefined, null, ''])
        expect(await call({ captcha_token })).toBeRefused(...REQUIRED);
      const forged = await call({ captcha_token: 'made&secret=up' });
      expect(forged).toBeRefused(...WRONG);
      expect(doorwell.logOf(forged).reason).toContain('invalid-input-response');

      const token = solved();
      const { tally } = await race(4, () => call(token));
      expect(tally).toEqual({ [status]: 1, CAPTCHA_INVALID: 3 });
      expect(provider.calls.at(-1)).toEqual({
        provider: name,
        secret: secret_key,
        response: token.captcha_token,
        sitekey: name === 'hcaptcha' ? site_key : undefined,
      });
    }
    expect(await ok(app.backend.get('users'))).toHaveLength(2);
  });

  test('the hosted pages show the widget and take its token', async () => {
    const { app, user, site } = await guarded(name);
    for (const [path, values] of [
      ['sign-in', credentials(user)],
      ['sign-up', newcomer()],
    ]) {
      const address = `${app.issuer}/auth/${path}`;
      const without = await post(address, values);
      expect(without).toBeErrorPage(400, 'Complete the check');
      expect(without.body).toContain(`data-sitekey="${site.site_key}"`);
      const forged = await post(address, values, { [FIELD[name]]: 'made up' });
      expect(forged).toBeErrorPage(400, 'failed or expired');
      const passed = await post(address, values, { [FIELD[name]]: provider.solve(site) });
      expect(passed.url.pathname).toMatch(/\/account$/);
      expect(provider.calls.at(-1).remoteip).toBe('127.0.0.1');
    }
  });

  test('only the pages with the widget let the provider in, and no further than it asks', async () => {
    const app = await doorwell.newApp();
    const open = (path) => new Visitor(doorwell.url).open(`${app.issuer}/auth/${path}`);
    const grantsOf = (page) =>
      policyOf(page)
        .split('; ')
        .map((directive) => directive.split(' '))
        .flatMap(([directive, ...sources]) => sources.map((source) => `${directive} ${source}`));
    const before = grantsOf(await open('sign-in'));
    const added = async (path) => grantsOf(await open(path)).filter((one) => !before.includes(one));
    await app.configure({ captcha: provider.newSite(name) });

    const [directives, hosts] = {
      turnstile: [['script', 'frame'], ['https://challenges.cloudflare.com']],
      hcaptcha: [
        ['script', 'frame', 'style', 'connect'],
        ['https://hcaptcha.com', 'https://*.hcaptcha.com'],
      ],
    }[name];
    const asked = directives.flatMap((one) => hosts.map((host) => `${one}-src ${host}`)).sort();
    expect((await added('sign-in')).sort()).toEqual(asked);
    expect((await added('sign-up')).sort()).toEqual(asked);
    expect(await added('forgot-password')).toEqual([]);
    await app.configureOrganization({ default_login_methods: ['magic_link'] });
    expect(await added('sign-in')).toEqual([]);
  });
});

test("hCaptcha refuses a token from another of the account's sites", async () => {
  const { app, user, site } = await guarded('hcaptcha');
  const captcha_token = provider.solve(provider.newSite('hcaptcha', site.secret_key));
  expect(await app.login(user, { captcha_token })).toBeRefused(...WRONG);
});

test('without a token, no password is tried and no account is locked', async () => {
  const { app, user, solved } = await guarded();
  const { tally } = await race(8, () => app.login({ ...user, password: 'a wrong guess' }));
  expect(tally).toEqual({ CAPTCHA_REQUIRED: 8 });
  expect(await app.public.post('users/register', user)).toBeRefused(...REQUIRED);
  expect(await app.backend.post('users/login', credentials(user))).toBeRefused(...REQUIRED);
  await ok(app.login(user, solved()));
});

describe('no way round', () => {
  test("the launcher's password API", async () => {
    const { app, user, solved } = await guarded();
    const { client_id } = await newSsoClient(app);
    await ok(app.admin.post(`users/${user.id}/verify-email`));
    const input = { ...credentials(user), client_id };
    for (const [path, status] of [
      ['/api/v1/sso/login', 200],
      ['/api/v1/sso/authenticate', 303],
    ]) {
      expect(await app.public.post(path, input)).toBeRefused(...REQUIRED);
      expect((await app.public.post(path, { ...input, ...solved() })).status).toBe(status);
    }
  });

  test('a hosted page that names no application, or a sibling without a CAPTCHA', async () => {
    const { app, user, site } = await guarded();
    const sibling = await doorwell.newApp({ organization_id: app.organizationId });
    const party = await TestParty.create(sibling);
    const page = `${app.issuer}/auth/sign-in`;
    for (const address of [
      page,
      `${page}?application_id=${sibling.id}`,
      (await party.begin()).url,
    ]) {
      expect(await post(address, credentials(user))).toBeErrorPage(400, 'Complete the check');
      const token = { [FIELD.turnstile]: provider.solve(site) };
      expect(isSignInPage(await post(address, credentials(user), token))).toBe(false);
    }
    // The sibling's own API gives tokens for the sibling alone.
    await ok(sibling.login(user));

    await ok(app.admin.post(`applications/${app.id}/deactivate`));
    expect(isSignInPage(await post(page, credentials(user)))).toBe(false);
  });

  test('the pages of an organization to which the application is offered', async () => {
    const [{ app }, customer] = [await guarded(), await doorwell.newApp()];
    const user = credentials(await customer.register());
    const page = `${customer.issuer}/auth/sign-in`;
    expect(isSignInPage(await post(page, user))).toBe(false);
    await TestParty.offer(doorwell, app, customer);
    expect(await post(page, user)).toBeErrorPage(400, 'Complete the check');
  });
});

describe('a provider that gives no verdict lets nobody in', () => {
  const answer = (status, body) => (response) => response.writeHead(status).end(body);
  let app, user, site, solved;
  beforeAll(async () => ({ app, user, site, solved } = await guarded()));

  test.each([
    ['hangs', () => {}, 'within'],
    ['drops the connection', (response) => response.destroy(), 'ECONNRESET'],
    ['says yes with a 500', answer(500, '{"success":true}'), 'HTTP 500'],
    ['redirects', answer(302, ''), 'HTTP 302'],
    ['sends a page', answer(200, '<h1>success</h1>'), 'HTTP 200'],
    ['sends null', answer(200, 'null'), 'HTTP 200'],
    ['sends a yes that is no boolean', answer(200, '{"success":"false"}'), 'HTTP 200'],
    ['fails', answer(200, '{"success":false,"error-codes":["internal-error"]}'), 'internal-error'],
  ])('one that %s', async (_, fault, cause) => {
    provider.fault = fault;
    const reply = await app.login(user, solved());
    expect(reply).toBeRefused(...UNCHECKED);
    expect(reply.headers.get('retry-after')).toBe('5');
    expect(doorwell.logOf(reply).reason).toContain(cause);
  });

  test('on the hosted page and at sign-up too', async () => {
    provider.fault = answer(503, '');
    const token = { [FIELD.turnstile]: provider.solve(site) };
    const page = await post(`${app.issuer}/auth/sign-in`, credentials(user), token);
    expect([page.status, isSignInPage(page)]).toEqual([503, true]);
    const input = { ...newcomer(), ...solved() };
    expect(await app.public.post('users/register', input)).toBeRefused(...UNCHECKED);
  });

  test('a mistyped secret is logged as an error, and not blamed on the visitor', async () => {
    await app.configure({ captcha: { ...site, secret_key: 'mistyped' } });
    expect(await app.login(user, solved())).toBeRefused(...UNCHECKED);
    expect(doorwell.logs.findLast(({ msg }) => msg === 'CAPTCHA not checked')).toMatchObject({
      level: 'error',
      application_id: app.id,
      reason: 'HTTP 200, invalid-input-secret',
    });
  });
});

describe('the setting', () => {
  test('is off by default, and null switches it off and drops the secret', async () => {
    const { app, user, site } = await guarded();
    expect((await app.configure({ captcha: null })).settings.captcha).toBeNull();
    expect(await ok(app.public.get('captcha/status'))).toEqual({ enabled: false });
    const calls = provider.calls.length;
    await ok(app.login(user, { captcha_token: 'ignored' }));
    expect(provider.calls).toHaveLength(calls);
    const again = await setCaptcha(app, { ...site, secret_key: undefined });
    expect(again).toBeRefused(...INVALID, 'settings.captcha.secret_key is required');
  });

  test('keeps its secret when it is sent back as it was read, but not for another provider', async () => {
    const { app, user, site, solved } = await guarded();
    const { settings } = await ok(app.admin.get(`applications/${app.id}`));
    expect(settings.captcha).toEqual({ provider: 'turnstile', site_key: site.site_key });
    await app.configure(settings);
    await app.configure({ registration_enabled: false });
    await ok(app.login(user, solved()));
    const moved = await setCaptcha(app, { ...settings.captcha, provider: 'hcaptcha' });
    expect(moved).toBeRefused(...INVALID, 'secret_key is required');
  });

  test('takes the right to manage users, even for the secret alone', async () => {
    const { app, site } = await guarded();
    const limited = await operatorKey(doorwell, ['app:read', 'app:update']);
    for (const captcha of [null, { ...site, secret_key: 'another' }])
      expect(await setCaptcha(app, captcha, limited)).toBeRefused(...DENIED, 'user:update');
    await ok(setCaptcha(app, site, limited));
  });

  test('cannot lock operators out of the dashboard', async () => {
    const builtIn = { id: 'doorwell', admin: await doorwell.admin() };
    expect(await setCaptcha(builtIn, provider.newSite())).toBeRefused(...PROTECTED, 'CAPTCHA');
  });

  test('a manifest sets and replaces the secret, and applying it again changes nothing', async () => {
    const admin = await doorwell.admin();
    const [slug, site] = [unique('shop'), provider.newSite()];
    const manifest = (captcha) => ({ applications: [{ name: slug, slug, settings: { captcha } }] });
    const upsert = (captcha) => apply(admin, manifest(captcha), 'overwrite');
    const lacking = await send(admin, manifest({ ...site, secret_key: undefined }));
    expect(JSON.stringify(lacking.body.error)).toContain('secret_key is required');

    await upsert({ ...site, secret_key: 'the-old-one' });
    expect((await upsert(site)).updated).toHaveLength(1);
    expect((await upsert(site)).updated).toEqual([]);
    expect((await upsert({ ...site, secret_key: undefined })).updated).toEqual([]);
    const { id } = await ok(admin.get(`applications/${slug}`));
    const input = { ...newcomer(), captcha_token: provider.solve(site) };
    await ok(doorwell.anonymous.post(`/api/v1/applications/${id}/users/register`, input));
  });

  test('no secret is returned, exported, audited, logged or stored in the clear', async () => {
    const admin = await doorwell.admin();
    const captcha = provider.newSite();
    const created = await ok(
      admin.post('applications', { name: unique('a'), settings: { captcha } }),
    );
    const places = {
      created,
      updated: await ok(setCaptcha({ ...created, admin }, captcha)),
      listed: await ok(admin.get('applications?per_page=100')),
      manifest: await ok(admin.get('export/manifest')),
      database: await doorwell.dump(),
    };
    for (const content of Object.values(places))
      expect(JSON.stringify(content)).toContain(captcha.site_key);
    const everything = JSON.stringify([places, doorwell.logs]);
    expect(provider.sites.filter(({ secret_key }) => everything.includes(secret_key))).toEqual([]);
  });
});
