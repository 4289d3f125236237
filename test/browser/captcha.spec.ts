import { expectAccessible } from '../support/browser.js';
import { useCaptchaStandIn } from '../support/captcha.js';
import { ok } from '../support/client.js';
import { tab } from '../support/dashboard-controls.js';
import { choose, expectClean, field, press, see, useDashboard } from '../support/dashboard.js';
import { useDoorwell } from '../support/doorwell.js';

const provider = useCaptchaStandIn();
const doorwell = useDoorwell(() => ({ OUTBOUND_ALLOW_HOSTS: provider.host }));
const dashboard = useDashboard(doorwell);
beforeAll(() => provider.serve(doorwell));

const WIDGETS = {
  turnstile: {
    script: 'https://challenges.cloudflare.com/turnstile/v0/api.js',
    frame: 'https://challenges.cloudflare.com/frame',
    className: 'cf-turnstile',
  },
  hcaptcha: {
    script: 'https://js.hcaptcha.com/1/api.js?hl=en',
    frame: 'https://newassets.hcaptcha.com/frame',
    className: 'h-captcha',
  },
};

/** A tab in which the test answers for the provider. No request leaves for another host. */
async function pageWithWidget(site) {
  const { script, frame, className } = WIDGETS[site.provider];
  const answers = {
    [script]: () => ({
      contentType: 'text/javascript',
      body: `
        const box = document.querySelector('.${className}[data-sitekey="${site.site_key}"]');
        box.innerHTML = '<iframe title="Check" src="${frame}" width="300" height="65" frameborder="0"></iframe><input type="hidden" name="${className}-response">';
        addEventListener('message', ({ data }) => (box.lastChild.value = data));`,
    }),
    [frame]: () => ({
      contentType: 'text/html',
      body: `<button onclick="parent.postMessage('${provider.solve(site)}', '*')">I am human</button>`,
    }),
  };
  const page = await dashboard.browser.newPage();
  await page.context().route(
    (url) => url.origin !== doorwell.url,
    (route) => {
      const answer = answers[route.request().url()];
      return answer ? route.fulfill(answer()) : route.abort();
    },
  );
  return page;
}

test.each(Object.keys(WIDGETS))('%s: the widget loads within the policy', async (name) => {
  const app = await doorwell.newApp();
  const user = await app.register();
  const site = provider.newSite(name);
  await app.configure({ captcha: site });
  const page = await pageWithWidget(site);
  const human = page.frameLocator('iframe').getByRole('button');

  await page.goto(`${app.issuer}/auth/sign-in`);
  await page.locator('[name=email]').fill(user.email);
  await page.locator('[name=password]').fill(user.password);
  await press(page, 'Sign in');
  await see(page.getByRole('alert'), 'Complete the check');
  await human.waitFor();
  await expectAccessible(page);

  await page.locator('[name=password]').fill(user.password);
  await human.click();
  await page.waitForFunction(() => document.querySelector('.captcha input').value);
  await press(page, 'Sign in');
  await page.waitForURL(`${app.issuer}/account`);
});

test('an operator sets it up in the dashboard, keeps its secret, and switches it off', async () => {
  const app = await doorwell.newApp();
  const user = await app.register();
  const site = provider.newSite('hcaptcha');
  const page = await dashboard.open(`applications/${app.id}`);
  await tab(page, 'Settings');
  const section = page.getByRole('region', { name: 'CAPTCHA', exact: true });
  const save = async () => {
    const saved = page.waitForResponse((response) => response.request().method() === 'PUT');
    await press(section, 'Save changes');
    return (await saved).status();
  };

  await choose(page, 'Provider', 'hCaptcha');
  await field(section, 'Site key').fill('not a key');
  await field(section, 'Secret key').fill(site.secret_key);
  expect(await save()).toBe(400);
  await see(section.locator('.mantine-InputWrapper-error'), 'no space');
  await field(section, 'Site key').fill('mistyped');
  expect(await save()).toBe(200);
  await section.getByPlaceholder('Leave empty to keep').waitFor();
  await see(page, 'CAPTCHA saved');
  expect(await field(section, 'Secret key').inputValue()).toBe('');
  await field(section, 'Site key').fill(site.site_key);
  expect(await save()).toBe(200);
  await expectClean(page);
  expect(await app.login(user)).toBeRefused(400, 'CAPTCHA_REQUIRED');
  await ok(app.login(user, { captcha_token: provider.solve(site) }));

  await choose(page, 'Provider', 'None');
  expect(await save()).toBe(200);
  await ok(app.login(user));
});
