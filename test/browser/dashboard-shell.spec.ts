import { gzipSync } from 'node:zlib';
import { ok } from '../support/client.js';
import {
  enterPassword,
  errorAt,
  expectClean,
  field,
  navigationOf,
  press,
  see,
  useDashboard,
} from '../support/dashboard.js';
import { useDoorwell } from '../support/doorwell.js';
import { totpCode } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';
import { ADMIN } from '../support/stores.js';

const doorwell = useDoorwell();
const dashboard = useDashboard(doorwell);

const heading = (page, name) => page.getByRole('heading', { level: 1, name }).waitFor();

describe('signing in', () => {
  test('a deep link survives a wrong password, and signing out ends the session', async () => {
    const page = await dashboard.newPage();
    await page.goto('organizations?search=default');
    await expectClean(page);
    await enterPassword(page, { ...ADMIN, password: 'not the password' });
    expect(await errorAt(page, 'Password')).toMatch(/password/i);
    await expectClean(page);

    await enterPassword(page, ADMIN);
    await see(page, '1–1 of 1');
    expect(await page.getByRole('searchbox').inputValue()).toBe('default');

    await press(page, ADMIN.email);
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await heading(page, 'Sign in');
    expect((await page.request.get('/api/dashboard/me')).status()).toBe(401);
  });

  test('`next` cannot lead to another host', async () => {
    const page = await dashboard.open('sign-in?next=//localhost/robots.txt');
    await heading(page, 'Overview');
    expect(page.url()).toBe(`${doorwell.url}/dashboard/overview`);
  });

  test('a session that has ended brings up the sign-in page, and then the same screen', async () => {
    const { account } = await doorwell.newOperator('auditor');
    const page = await dashboard.open('overview', account);
    await expectClean(page);
    await ok((await doorwell.admin()).delete(`users/${account.id}/sessions`));
    await page.getByRole('link', { name: 'Organizations' }).click();
    await enterPassword(page, account);
    await heading(page, 'Organizations');
  });

  describe('where a second factor is required', () => {
    const setPolicy = async (two_factor_policy) =>
      ok((await doorwell.admin()).put('organizations/doorwell-admin', { two_factor_policy }));
    let account;
    beforeEach(async () => {
      ({ account } = await doorwell.newOperator('auditor'));
      await setPolicy('required_any');
    });
    afterEach(() => setPolicy('optional'));

    async function givePassword() {
      const page = await dashboard.newPage();
      await page.goto('');
      await enterPassword(page, account);
      return page;
    }
    async function giveCode(page, code) {
      await field(page, 'Code').fill(code);
      await press(page, 'Verify');
    }

    test('an operator enrols an app, and then signs in with it or a backup code', async () => {
      const page = await givePassword();
      await press(page, 'Use an authenticator app');
      const secret = await page.locator('pre').innerText();
      await expectClean(page);
      await giveCode(page, await totpCode(secret));
      await heading(page, 'Save your backup codes');
      const [backupCode] = (await page.locator('pre').innerText()).split('\n');
      await press(page, 'I have saved them');
      await heading(page, 'Overview');

      const again = await givePassword();
      await giveCode(again, 'wrong');
      expect(await errorAt(again, 'Code')).toMatch(/code/i);
      await expectClean(again);
      await giveCode(again, await totpCode(secret, 1));
      await heading(again, 'Overview');

      const withoutPhone = await givePassword();
      await giveCode(withoutPhone, backupCode);
      await heading(withoutPhone, 'Overview');
    });

    test('or enrols codes by mail', async () => {
      const page = await givePassword();
      await press(page, 'Get codes by email');
      await heading(page, 'Check your mail');
      await giveCode(page, await new Mailbox(doorwell).code(account.email));
      await press(page, 'I have saved them');
      await heading(page, 'Overview');
    });
  });
});

test('the first load, through sign-in to the overview, is under 300 KB gzipped', async () => {
  const page = await dashboard.newPage();
  const bodies = new Map();
  page.on('response', (reply) => {
    if (reply.url().includes('/dashboard/assets/')) bodies.set(reply.url(), reply.body());
  });
  await page.goto('');
  await enterPassword(page, ADMIN);
  await see(page, 'The last 30 days');
  const sizes = (await Promise.all(bodies.values())).map((body) => gzipSync(body).length);
  const total = sizes.reduce((sum, size) => sum + size);
  expect(total).toBeGreaterThan(100_000);
  expect(total).toBeLessThan(300_000);
});

test('the overview follows the switcher, which works by keyboard and shows in the URL', async () => {
  const app = await doorwell.newApp({ name: 'Counted' });
  const user = await app.newUser();
  await app.login({ ...user, password: 'not the password' });
  const page = await dashboard.open();
  await see(page.getByRole('region', { name: 'Stores' }), 'Healthy');
  await expectClean(page);

  await page.getByLabel('Switch organization').focus();
  await page.keyboard.press('Enter');
  await page.getByLabel('Find an organization').pressSequentially('count');
  await page.getByRole('option', { name: 'Default' }).waitFor({ state: 'detached' });
  await page.getByRole('option', { name: 'Counted' }).waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.waitForURL(`**/overview?org=${app.organizationId}`);
  await page.getByText('1 successful', { exact: true }).waitFor();
  await page.getByText('1 failed', { exact: true }).waitFor();
  expect(await page.getByRole('group', { name: 'Users', exact: true }).innerText()).toMatch(
    /^Users\s+1\s/,
  );

  await page.getByRole('link', { name: 'Users' }).click();
  await see(page, user.email);
});

test('the dark theme is kept, and is as readable as the light one', async () => {
  const page = await dashboard.open();
  await press(page, ADMIN.email);
  await page.getByRole('menuitem', { name: 'Dark' }).click();
  for (const path of ['overview', 'get-started', 'organizations/default/sign-in']) {
    await page.goto(path);
    await expectClean(page);
    expect(await page.getAttribute('html', 'data-mantine-color-scheme')).toBe('dark');
  }
});

test('a screen says when it cannot load, and when there is no such thing', async () => {
  const page = await dashboard.open('no-such-screen');
  await heading(page, 'Page not found');
  await page.goto('organizations/no-such-organization');
  await see(page, 'Not found');
  await expectClean(page);

  const refusal = { status: 429, json: { error: { message: 'Too many requests.' } } };
  await page.route('**/stats/overview', (route) => route.fulfill(refusal), { times: 1 });
  await page.getByRole('link', { name: 'Overview' }).click();
  await see(page, 'Too many requests.');
  await press(page, 'Try again');
  await see(page, 'The last 30 days');
});

test('an operator is offered only the areas of their roles', async () => {
  const { account } = await doorwell.newOperator('app-manager');
  const page = await dashboard.open('', account);
  await heading(page, 'Organizations');
  expect(await navigationOf(page)).toContain('Organizations');
  for (const label of ['Overview', 'Get started', 'Users'])
    expect(await navigationOf(page)).not.toContain(label);
  await page.goto('users');
  await heading(page, 'No access');
});
