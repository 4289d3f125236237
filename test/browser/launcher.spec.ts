import { once } from 'node:events';
import http from 'node:http';
import { checkReceiver, useReceivers } from '../launcher/receivers.js';
import { newSsoClient, PNG, sendMultipart } from '../launcher/support.js';
import { expectAccessible, useBrowser } from '../support/browser.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { Mailbox } from '../support/mailbox.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
const mailbox = new Mailbox(doorwell);

describe("the example receiver for PHP, with Laravel's Encrypter", () =>
  checkReceiver(doorwell, 'php'));

describe('in Chromium', () => {
  const browser = useBrowser();
  const startReceiver = useReceivers();
  const site = http.createServer();
  beforeAll(() => once(site.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => site.close().closeAllConnections());

  async function receivingClient(app, name, language) {
    const client = await newSsoClient(app, { name });
    const { url } = await startReceiver(language, client, { DOORWELL_URL: doorwell.url });
    await ok(
      app.admin.put(`sso-clients/${client.id}`, { redirect_url: `${url}/sso?from=launcher` }),
    );
    return { ...client, url };
  }

  /** An OIDC app, played by `openid-client`, that starts a sign-in when it is told its issuer. */
  async function oidcClient(app, name) {
    const home = `http://127.0.0.1:${site.address().port}`;
    const redirect_uri = `${home}/callback`;
    const fields = {
      name,
      redirect_uris: [redirect_uri],
      initiate_login_uri: `${home}/start`,
      skip_consent: true,
    };
    const party = await TestParty.create(app, fields);
    const { url, finish } = await party.begin({ redirect_uri, scope: 'openid' });
    site.on('request', async (request, response) => {
      const asked = new URL(request.url, home);
      if (asked.pathname === '/callback')
        response.end(`Welcome, ${(await finish(asked)).claims().sub}`);
      else if (asked.searchParams.get('iss') === app.issuer)
        response.writeHead(303, { location: url.href }).end();
      else response.writeHead(404).end();
    });
    return redirect_uri;
  }

  async function signIn(address, { email, password }, options?) {
    const page = await browser.newPage(options);
    await page.goto(address);
    await page.fill('[name=email]', email);
    await page.fill('[name=password]', password);
    await page.getByRole('button', { name: 'Sign in', exact: true }).click();
    return page;
  }

  async function expectSound(page, heading) {
    await page.getByRole('heading', { name: heading, exact: true }).waitFor();
    await page.waitForLoadState();
    await expectAccessible(page);
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
  }

  test('a user signs in once, and each card leads into its app', async () => {
    const app = await doorwell.newApp();
    const user = await mailbox.verifiedUser(app);
    const welcome = `Signed in as Ada <${user.email}>`;
    const arrivals = [
      ['Wiki', `${(await receivingClient(app, 'Wiki', 'php')).url}/`, welcome],
      ['Rota', `${(await receivingClient(app, 'Rota', 'node')).url}/`, welcome],
      ['Notes', `${await oidcClient(app, 'Notes')}?**`, `Welcome, ${user.id}`],
    ];
    const page = await signIn(`${app.issuer}/apps`, user);
    for (const [name, url, text] of arrivals) {
      await page.getByRole('listitem').filter({ hasText: name }).click();
      await page.waitForURL(url);
      expect(await page.innerText('body')).toBe(text);
      await page.goto(`${app.issuer}/apps`);
    }
  });

  test("an app's own sign-in link ends at the app, once the address is verified", async () => {
    const app = await doorwell.newApp();
    const [user, client] = [await app.newUser(), await receivingClient(app, 'Wiki', 'node')];
    const address = `${doorwell.url}/api/v1/sso/login?client_id=${client.client_id}`;
    const page = await signIn(address, user);
    await expectSound(page, 'Verify your email first');
    await page.getByRole('button', { name: 'Email me a link' }).click();
    await page.getByRole('status').waitFor();
    await expectSound(page, 'Verify your email first');

    const tab = await page.context().newPage();
    await tab.goto((await mailbox.take(user.email, /^Verify your email/)).link.href);
    await tab.getByRole('button', { name: 'Verify email' }).click();
    await tab.getByRole('heading', { name: 'Email verified' }).waitFor();
    await page.getByRole('link', { name: 'Continue to Wiki' }).click();
    await page.waitForURL(`${client.url}/`);

    // Straight from the sign-in form, whose policy must allow the redirect.
    const fresh = await signIn(address, user);
    await fresh.waitForURL(`${client.url}/`);
    expect(await fresh.innerText('body')).toContain(user.email);
  });

  test.each([
    ['light', {}],
    ['dark', { colorScheme: 'dark' }],
    ['phone', { viewport: { width: 360, height: 740 } }],
  ])('the page is accessible, empty and full (%s)', async (_, options) => {
    const app = await doorwell.newApp();
    const page = await signIn(`${app.issuer}/apps`, await app.newUser(), options);
    await expectSound(page, 'No apps yet');

    await newSsoClient(app, {
      name: 'Team wiki',
      description: 'Handbooks, runbooks and notes from meetings.',
    });
    await newSsoClient(app, {
      name: 'Canteen menu',
      description: 'What is for lunch.',
      is_sso: false,
    });
    await newSsoClient(app, { name: 'Reisekostenabrechnungsgenehmigungsportal' });
    const { id } = await newSsoClient(app, {
      name: 'Payroll',
      description: 'Payslips and tax forms.',
    });
    await ok(sendMultipart(app.admin, 'PUT', `sso-clients/${id}`, { icon: PNG }));
    await page.reload();
    await expectSound(page, 'Payroll');
    expect(await page.locator('span.app-icon').allInnerTexts()).toEqual(['CM', 'R', 'TW']);
    await page.waitForFunction('document.querySelector("img.app-icon").naturalWidth === 1');
  });
});
