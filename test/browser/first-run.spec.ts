import { expectAccessible, useBrowser } from '../support/browser.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { ADMIN } from '../support/stores.js';

const doorwell = useDoorwell({ ADMIN_EMAIL: '', ADMIN_PASSWORD: '' });
const browser = useBrowser();

test('a newcomer follows the set-up link, then signs in from Swagger UI', async () => {
  const page = await browser.newPage();
  await page.goto(doorwell.server.setupLink);
  await expectAccessible(page);
  await page.fill('[name=email]', ADMIN.email);
  await page.fill('[name=password]', ADMIN.password);
  await page.getByRole('button', { name: 'Create operator' }).click();
  await page.getByRole('link', { name: 'Explore the API' }).click();

  await page.click('[data-path="/api/dashboard/login"]');
  await page.getByRole('button', { name: 'Try it out' }).click();
  await page.fill('textarea.body-param__text', JSON.stringify(ADMIN));
  await page.getByRole('button', { name: 'Execute' }).click();
  expect(
    await page.locator('.live-responses-table .response .response-col_status').innerText(),
  ).toBe('200');

  await page.goto(`${doorwell.url}/api/dashboard/me`);
  expect(await page.content()).toContain(ADMIN.email);
});

test('a page calls the tenant API from an allowed origin, and cannot from another', async () => {
  const origin = doorwell.url.replace('127.0.0.1', 'localhost');
  const app = await doorwell.newApp();
  const { id, access_token } = await app.newUser();
  const page = await browser.newPage({ bypassCSP: true });
  await page.goto(`${origin}/robots.txt`);
  const read = () =>
    page.evaluate(
      ([url, token]) =>
        fetch(url, { headers: { authorization: `Bearer ${token}` } }).then(
          (reply) => reply.status,
          String,
        ),
      [`${app.public.base}/users/${id}/profile`, access_token],
    );

  expect(await read()).toContain('Failed to fetch');
  await ok(app.admin.put(`applications/${app.id}`, { settings: { allowed_origins: [origin] } }));
  expect(await read()).toBe(200);
});
