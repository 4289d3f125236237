import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { click, follow, signIn } from '../support/browser-party.js';
import { addAuthenticator } from '../support/browser.js';
import { ok } from '../support/client.js';
import { enterPassword, expectClean, press, see, useDashboard } from '../support/dashboard.js';
import { PASSWORD } from '../support/deployment.js';
import { useAdminPort } from '../support/doorwell.js';
import { Invitations } from '../support/invitations.js';
import { builtInOf } from '../support/operators.js';
import { ADMIN } from '../support/stores.js';

// The two ports have different host names, so they share no cookie and no passkey. A page of
// `dashboard` fails its test if it asks the public port for anything.
const doorwell = useAdminPort({ ADMIN_EMAIL: '', ADMIN_PASSWORD: '' });
const dashboard = useDashboard(doorwell);

test('the set-up link leads to the dashboard, whose commands name the public port', async () => {
  const page = await dashboard.newPage();
  await page.goto(doorwell.server.setupLink);
  await page.fill('[name=email]', ADMIN.email);
  await page.fill('[name=password]', ADMIN.password);
  await click(page, 'Create operator');
  await follow(page, 'Open the dashboard');
  await enterPassword(page, ADMIN);

  await press(page, 'Create API key');
  for (const what of ['registers', 'signs in']) {
    await press(page, `Copy the command that ${what}`);
    const command = await page.evaluate('navigator.clipboard.readText()');
    expect(command).toContain(`${doorwell.env.PUBLIC_URL}/api/v1/`);
    await promisify(exec)(command);
  }
  await see(page, 'ada@example.com has signed in');
  await expectClean(page);
});

test('an operator adds a passkey, and signs in with it through the hosted pages', async () => {
  const page = await dashboard.newPage();
  await addAuthenticator(page);
  const admin = await doorwell.admin();
  await ok(
    admin.put('organizations/doorwell-admin', { default_login_methods: ['password', 'passkey'] }),
  );
  await page.goto('/doorwell-admin/account/passkeys');
  await signIn(page, ADMIN);
  await click(page, 'Add a passkey');
  await see(page, 'Your passkey is ready to use.');

  await page.context().clearCookies();
  await page.goto('users');
  await follow(page, 'Use a passkey');
  await click(page, 'Use a passkey');
  await see(page, 'ada@example.com');
});

test('an invited operator follows the mail to the dashboard', async () => {
  const admin = await doorwell.admin();
  const { id, organizationId, roles } = await builtInOf(admin);
  const { link } = await new Invitations(doorwell).sendAs(admin, organizationId, {
    roles: [{ applicationId: id, roleId: roles.auditor }],
  });
  const page = await dashboard.newPage();
  await page.goto(link);
  await page.getByLabel('Name').fill('Ann Lee');
  await page.getByLabel('Choose a password').fill(PASSWORD);
  await click(page, 'Accept invitation');
  await follow(page, 'Continue');
  await page.getByRole('navigation', { name: 'Main' }).waitFor();
});

test("Swagger UI tries the tenant API with the dashboard's session", async () => {
  const app = await doorwell.newApp();
  const page = await dashboard.open();
  await page.goto('/docs');
  await page.locator('.operation-filter-input').fill('POST api-keys');
  await page.locator('.opblock-post').first().waitFor();
  await page.locator('.opblock-get').first().waitFor({ state: 'detached' });
  await page.locator('.opblock-post [data-path$="{applicationId}/api-keys"]').click();
  await click(page, 'Try it out');
  await page.getByPlaceholder('applicationId').fill(app.id);
  await page.fill('textarea.body-param__text', '{}');
  await click(page, 'Execute');
  const status = page.locator('.live-responses-table .response .response-col_status');
  expect(await status.innerText()).toBe('201');
});
