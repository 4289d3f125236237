import { expectAccessible, useBrowser } from '../support/browser.js';
import { PASSWORD } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { Invitations } from '../support/invitations.js';

const doorwell = useDoorwell();
const browser = useBrowser();
const invitations = new Invitations(doorwell);
const heading = (page) => page.getByRole('heading', { level: 1 }).innerText();

test('a new user follows the mail, corrects a weak password and arrives at the application', async () => {
  const app = await doorwell.newApp({ name: 'Acme' });
  const redirect_url = `${doorwell.url.replace('127.0.0.1', 'localhost')}/robots.txt?from=invitation`;
  await app.configure({ allowed_redirect_urls: [redirect_url.split('?')[0]] });
  const { mail, link } = await invitations.send(app.backend, {
    inviter_name: 'Grace Hopper',
    message: 'Welcome aboard!\nSee you on Monday.',
    redirect_url,
  });
  const page = await browser.newPage();
  await page.setContent(mail.html);
  await page.getByRole('link', { name: 'Accept invitation' }).click();
  await page.getByLabel('Name').fill('Ann Lee');
  await expectAccessible(page);

  await page.getByLabel('Choose a password').fill('password123');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').innerText()).toContain('common');
  await expectAccessible(page);
  await page.getByLabel('Choose a password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Accept invitation' }).click();
  await page.waitForURL(redirect_url);

  await page.goto(link);
  expect(await heading(page)).toBe('This invitation no longer works');
  await expectAccessible(page);
});

test.each([
  ['de', 'dark', 'Einladung annehmen', 'Einladung angenommen'],
  ['es', 'light', 'Aceptar la invitación', 'Invitación aceptada'],
])('an existing user accepts on a phone, in %s', async (locale, colorScheme, submit, accepted) => {
  const app = await doorwell.newApp();
  const { email } = await invitations.mailbox.verifiedUser(app);
  const { link } = await invitations.sendAs(app.admin, app.organizationId, { email, locale });
  const page = await browser.newPage({ colorScheme, viewport: { width: 320, height: 640 } });
  await page.goto(link);
  await page.fill('[name=email]', email);
  await expectAccessible(page);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
  await page.getByRole('button', { name: submit }).click();
  await page.getByRole('heading', { name: accepted }).waitFor();
  await expectAccessible(page);
});
