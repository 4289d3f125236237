import { ok } from '../support/client.js';
import {
  confirm,
  errorAt,
  expectClean,
  field,
  openTab,
  press,
  see,
  useDashboard,
} from '../support/dashboard.js';
import { PASSWORD } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { named } from '../usernames/support.js';

const doorwell = useDoorwell();
const dashboard = useDashboard(doorwell);

test('an operator gives a username and allows it, and its user signs in with it', async () => {
  const app = await doorwell.newApp();
  await named(app, 'ada');
  const page = await dashboard.open(`users?org=${app.organizationId}`);
  await press(page, 'New user');
  await field(page, 'Email').fill('grace@example.com');
  await field(page, 'Username').fill('ADA');
  await field(page, 'Password').fill(PASSWORD);
  await press(page.getByRole('dialog'), 'Create user');
  expect(await errorAt(page, 'Username')).toBe('Another user has this username.');
  await field(page, 'Username').fill('grace');
  await confirm(page, 'Create user');

  await page.getByRole('heading', { name: 'Profile' }).waitFor();
  await field(page, 'Username').fill('g@h');
  await press(page, 'Save changes');
  expect(await errorAt(page, 'Username')).toBe('This must not contain @.');
  await field(page, 'Username').fill('GHopper');
  await press(page, 'Save changes');
  await see(page, 'Profile saved');
  await expectClean(page);
  await page.getByRole('navigation', { name: 'Breadcrumbs' }).getByText('Users').click();
  await see(page, 'GHopper');

  const settings = await dashboard.open(`organizations/${app.organizationId}`);
  await openTab(settings, 'Sign-in');
  await settings.getByRole('switch', { name: 'Let people sign in with their username' }).check();
  await settings.getByRole('button', { name: 'Save' }).first().click();
  await see(settings, 'Saved');
  await expectClean(settings);
  await ok(app.login({ email: 'ghopper', password: PASSWORD }));

  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`${app.issuer}/account`);
  await page.getByLabel('Email or username').fill('ghopper');
  await page.getByRole('link', { name: 'Forgot password?' }).click();
  await see(page, 'A username is not enough here.');
  expect(await page.getByLabel('Email address').inputValue()).toBe('');
  await page.getByRole('link', { name: 'Back to sign-in' }).click();
  await press(page, 'Email me a link');
  await see(page, 'This needs your email address');
  await page.fill('[name=password]', 'wrong one');
  await press(page, 'Sign in');
  await see(page, 'is not correct');
  await page.fill('[name=password]', PASSWORD);
  await press(page, 'Sign in');
  await see(page, 'GHopper');
});
