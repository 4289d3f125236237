import { fileURLToPath } from 'node:url';
import { parse } from 'dotenv';
import { click } from '../support/browser-party.js';
import { expectAccessible, useBrowser } from '../support/browser.js';
import { Client, ok } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { enrollTotp, totpCode } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';
import { Child } from '../support/processes.js';
import { ADMIN, freePort } from '../support/stores.js';

const cwd = fileURLToPath(new URL('../../examples/workspaces', import.meta.url));
const doorwell = useDoorwell();
const browser = useBrowser();
const mailbox = new Mailbox(doorwell);
let server, home, tenant;

beforeAll(async () => {
  const PORT = await freePort();
  const operator = { ADMIN_EMAIL: ADMIN.email, ADMIN_PASSWORD: ADMIN.password };
  const setup = new Child(process.execPath, ['setup.js'], {
    cwd,
    env: { ...operator, PORT, DOORWELL_URL: doorwell.url },
  });
  if ((await setup.exited) !== 0) throw new Error(setup.output);
  const env = parse(setup.output);
  server = new Child(process.execPath, ['server.js'], { cwd, env });
  home = `http://localhost:${PORT}`;
  await server.waitFor(home);
  tenant = new Client(`${doorwell.url}/api/v1/applications/${env.DOORWELL_APPLICATION_ID}`);
});
afterAll(() => server?.stop());

const sees = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor();
const stored = (page) => page.evaluate('JSON.parse(sessionStorage.session)');

async function submit(page, action, fields) {
  const form = page.locator(`[data-action=${action}]`);
  for (const [name, value] of Object.entries(fields))
    await form.locator(`[name=${name}]`).fill(value);
  await form.getByRole('button').click();
}

async function signUp() {
  const email = `${unique('ada')}@example.com`;
  const page = await browser.newPage();
  await page.goto(home);
  await submit(page, 'signUp', { name: 'Ada', email, password: PASSWORD });
  await sees(page, 'a link to confirm the address');
  await expectAccessible(page);
  await submit(page, 'signIn', { email, password: PASSWORD });
  await page.getByRole('alert').getByText(/verif/i).waitFor();

  await page.goto((await mailbox.take(email, /^Verify your email/)).link.href);
  await click(page, 'Confirm my address');
  await sees(page, 'Your address is confirmed');
  await submit(page, 'signIn', { email, password: PASSWORD });
  await sees(page, 'Create a workspace');
  return { page, email };
}

async function followMagicLink(page, email) {
  await submit(page, 'mailLink', { email });
  await sees(page, 'a sign-in link is on its way');
  const { link } = await mailbox.take(email, /^Sign in to/);
  // Opening it, as a mail scanner would, spends nothing.
  await page.goto(link.href, { waitUntil: 'networkidle' });
  await page.goto(link.href);
  await click(page, 'Continue to Notes');
  return link.href;
}

async function createWorkspace(page, name) {
  await submit(page, 'createWorkspace', { name });
  await page.getByRole('heading', { name }).waitFor();
  return new URL(page.url()).hash.slice(1);
}

/** Goes round the page, which offers only what is allowed. */
async function callApi(token, method, path, body?) {
  const response = await fetch(`${home}/api/workspaces/${path}`, {
    method,
    headers: {
      authorization: `Bearer ${token}`,
      ...(body && { 'content-type': 'application/json' }),
    },
    body: JSON.stringify(body),
  });
  return response.ok ? 'done' : `${response.status} ${(await response.json()).message}`;
}

test('an owner shares one workspace with a viewer, and takes it back', async () => {
  const { page: owner } = await signUp();
  const secret = await createWorkspace(owner, 'Salaries');
  const shared = await createWorkspace(owner, 'Launch');
  await submit(owner, 'addNote', { text: 'Ship on <b>Friday</b>' });
  await sees(owner, 'Ship on <b>Friday</b>');
  const email = 'bob@example.com';
  await submit(owner, 'invite', { email });
  await sees(owner, 'an invitation');

  const viewer = await browser.newPage({ viewport: { width: 360, height: 740 } });
  await viewer.goto((await mailbox.take(email, /invited/)).link.href);
  await viewer.getByLabel('Name').fill('Bob');
  await viewer.getByLabel('Choose a password').fill(PASSWORD);
  await click(viewer, 'Accept invitation');
  await followMagicLink(viewer, email);
  await sees(viewer, 'Ship on <b>Friday</b>');
  expect(await viewer.getByRole('link').allInnerTexts()).toEqual(['Launch']);
  expect(await viewer.getByRole('button').allInnerTexts()).toEqual(['Sign out', 'Create']);

  const { access_token: token, user } = await stored(viewer);
  const lacks = (permission) => `403 You need ${permission} in this workspace.`;
  expect([
    await callApi(token, 'GET', shared),
    await callApi(token, 'GET', secret),
    await callApi(token, 'POST', `${shared}/notes`, { text: 'Hello' }),
    await callApi(token, 'POST', `${shared}/invitations`, { email, role: 'editor' }),
    await callApi(token, 'DELETE', `${shared}/members/${user.id}/roles/viewer`),
  ]).toEqual([
    'done',
    lacks('notes:read'),
    lacks('notes:write'),
    lacks('members:manage'),
    lacks('members:manage'),
  ]);

  await owner.reload();
  await sees(owner, email);
  await expectAccessible(owner);
  await click(owner, 'Remove');
  await owner.getByText(email).waitFor({ state: 'detached' });
  expect(await callApi(token, 'GET', shared)).toBe(lacks('notes:read'));
  await viewer.reload();
  await sees(viewer, 'Create a workspace');
});

test('the page refreshes a token that the API refuses, until the session has ended', async () => {
  const { page } = await signUp();
  const workspace = await createWorkspace(page, 'Diary');
  const first = await stored(page);
  async function spoilToken() {
    const session = await stored(page);
    session.access_token = session.access_token.replace(/[^.]+$/, 'AAAA');
    expect(await callApi(session.access_token, 'GET', workspace)).toBe('401 Sign in first.');
    await page.evaluate(
      (json) => globalThis.sessionStorage.setItem('session', json),
      JSON.stringify(session),
    );
  }

  await spoilToken();
  await submit(page, 'addNote', { text: 'Still here' });
  await sees(page, 'Still here');
  const { refresh_token } = await stored(page);
  expect(refresh_token).not.toBe(first.refresh_token);

  await ok(tenant.post('users/logout', { refresh_token }));
  await spoilToken();
  await page.reload();
  await sees(page, 'New here?');
});

test('signing out ends the session, and a magic link works once and asks for the second factor', async () => {
  const { page, email } = await signUp();
  const { user, access_token } = await stored(page);
  const client = tenant.bearer(access_token);
  const { secret } = await enrollTotp({ id: user.id, client });
  await click(page, 'Sign out');
  await sees(page, 'New here?');
  expect(await client.get(`users/${user.id}/profile`)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');

  const link = await followMagicLink(page, email);
  await sees(page, 'One more step');
  await submit(page, 'enterCode', { code: await totpCode(secret, 1) });
  await sees(page, 'Create a workspace');

  const other = await browser.newPage();
  await other.goto(link);
  await click(other, 'Continue to Notes');
  await other.getByRole('alert').getByText(/link/).waitFor();
  await sees(other, 'New here?');
});
