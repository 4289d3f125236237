import { fileURLToPath } from 'node:url';
import { parse } from 'dotenv';
import { decodeJwt } from 'jose';
import { click, follow } from '../support/browser-party.js';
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
const heading = (page, name) => page.getByRole('heading', { name, exact: true }).waitFor();
const lineOf = (page, text) => page.getByRole('listitem').filter({ hasText: text });
const notesOn = (page) => page.locator('#notes span').allInnerTexts();
const refreshTokenOf = (page) => page.evaluate('localStorage.refresh_token');

/** The access token that a tab holds for the workspace with this slug, or for none. */
async function tokenOf(page, slug?) {
  const tokens = await page.evaluate('Object.values(sessionStorage)');
  return tokens.find((token) => decodeJwt(token).workspace?.slug === slug);
}

/** The API refuses them as it does expired ones. */
const spoilTokens = (page) =>
  page.evaluate(
    `for (const key of Object.keys(sessionStorage)) sessionStorage[key] = sessionStorage[key].replace(/[^.]+$/, 'AAAA')`,
  );

async function submit(page, action, fields) {
  const form = page.locator(`[data-action=${action}]`);
  for (const [name, value] of Object.entries(fields))
    await form.locator(`[name=${name}]`).fill(value);
  await form.getByRole('button').click();
}

async function signUp(email = `${unique('ada')}@example.com`) {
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
  await heading(page, name);
  return new URL(page.url()).hash.slice(1);
}

async function addNote(page, text) {
  await submit(page, 'addNote', { text });
  await lineOf(page, text).waitFor();
}

async function invite(page, email, role) {
  await page.getByLabel('Role').selectOption({ label: role });
  await submit(page, 'invite', { email });
  await sees(page, `We have mailed ${email} an invitation.`);
}

/** Goes round the page, which offers only what is allowed. */
async function callApi(token, note?) {
  const response = await fetch(`${home}/api/notes`, {
    method: note ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: JSON.stringify(note),
  });
  return response.ok ? 'done' : `${response.status} ${(await response.json()).message}`;
}

const lacks = (permission, slug) => `403 You need ${permission} in ${slug}.`;

test('a customer creates their company, invites a colleague, and removes them', async () => {
  const { page: owner, email: ownEmail } = await signUp();
  const secret = await createWorkspace(owner, 'Salaries');
  const acme = await createWorkspace(owner, 'Acme <i>Inc.</i>');
  await addNote(owner, 'Ship on <b>Friday</b>');
  const email = 'bob@example.com';
  await invite(owner, 'typo@example.com', 'editor');
  await click(lineOf(owner, 'typo@example.com'), 'Withdraw');
  await lineOf(owner, 'typo@example.com').waitFor({ state: 'detached' });
  await invite(owner, email, 'viewer');

  const viewer = await browser.newPage({ viewport: { width: 360, height: 740 } });
  await viewer.goto((await mailbox.take(email, /invited you to Acme/)).link.href);
  await viewer.getByLabel('Name').fill('Bob');
  await viewer.getByLabel('Choose a password').fill(PASSWORD);
  await click(viewer, 'Accept invitation');
  await viewer.waitForURL(`${home}/#${acme}`);
  await followMagicLink(viewer, email);
  await sees(viewer, 'Ship on <b>Friday</b>');
  expect(await viewer.getByRole('link').allInnerTexts()).toEqual(['Acme <i>Inc.</i>']);
  expect(await viewer.getByRole('button').allInnerTexts()).toEqual(['Sign out', 'Create', 'Leave']);

  const token = await tokenOf(viewer, acme);
  expect(await callApi(token)).toBe('done');
  expect(await callApi(token, { text: 'Hello' })).toBe(lacks('notes:write', acme));
  expect(await callApi(await tokenOf(viewer))).toBe('403 Choose a workspace first.');
  const foreign = {
    refresh_token: await refreshTokenOf(viewer),
    workspace_id: decodeJwt(await tokenOf(owner, secret)).workspace.id,
  };
  expect(await tenant.post('users/token/refresh', foreign)).toBeRefused(403, 'NOT_A_MEMBER');

  await owner.reload();
  await click(lineOf(owner, ownEmail), 'Leave');
  await sees(owner, 'nobody who can manage its members');
  await expectAccessible(owner);
  await click(lineOf(owner, email), 'Remove');
  await lineOf(owner, email).waitFor({ state: 'detached' });
  expect(await callApi(token)).toBe(lacks('notes:read', acme));
  await viewer.reload();
  await sees(viewer, 'Create a workspace');
});

test('a consultant signs in once, and works for two companies in two tabs', async () => {
  const email = 'cleo@example.com';
  const { page: owner } = await signUp();
  for (const name of ['Globex', 'Initech', 'Umbrella']) {
    await createWorkspace(owner, name);
    await invite(owner, email, 'editor');
  }

  // She follows none of the links: her verified address leads to the invitations.
  const { page: first } = await signUp(email);
  await expectAccessible(first);
  await click(lineOf(first, 'Umbrella'), 'Decline');
  await lineOf(first, 'Umbrella').waitFor({ state: 'detached' });
  await click(lineOf(first, 'Globex'), 'Join');
  await heading(first, 'Globex');
  await click(lineOf(first, 'Initech'), 'Join');
  await lineOf(first, 'Initech').waitFor({ state: 'detached' });

  const second = await first.context().newPage();
  await second.goto(`${home}/#initech`);
  await heading(second, 'Initech');
  await addNote(first, 'For Globex');
  await addNote(second, 'For Initech');

  // Both tabs refresh at once, each for its own company.
  await Promise.all([first, second].map(spoilTokens));
  await Promise.all([addNote(first, 'Globex again'), addNote(second, 'Initech again')]);
  await first.reload();
  await heading(first, 'Globex');
  expect(await notesOn(first)).toEqual(['For Globex', 'Globex again']);
  expect(await notesOn(second)).toEqual(['For Initech', 'Initech again']);

  await follow(first, 'Initech');
  await sees(first, 'Initech again');
  await first.goBack();
  await heading(first, 'Globex');
  await first.getByLabel('New note').fill('A draft for Globex');
  await click(first, 'Leave');
  await heading(first, 'Initech');
  expect(await first.getByLabel('New note').inputValue()).toBe('');
  expect(await callApi(await tokenOf(first, 'globex'))).toBe(lacks('notes:read', 'globex'));

  await click(second, 'Sign out');
  await sees(first, 'New here?');
  expect(await first.evaluate('localStorage.length + sessionStorage.length')).toBe(0);
});

test('the page refreshes a token that the API refuses, until the session has ended', async () => {
  const { page } = await signUp();
  const diary = await createWorkspace(page, 'Diary');
  const first = await refreshTokenOf(page);
  await spoilTokens(page);
  expect(await callApi(await tokenOf(page, diary))).toBe('401 Sign in first.');
  await addNote(page, 'Still here');
  const refresh_token = await refreshTokenOf(page);
  expect(refresh_token).not.toBe(first);

  await ok(tenant.post('users/logout', { refresh_token }));
  await page.reload();
  await sees(page, 'New here?');
});

test('signing out ends the session, and a magic link works once and asks for the second factor', async () => {
  const { page, email } = await signUp();
  const token = await tokenOf(page);
  const [id, client] = [decodeJwt(token).sub, tenant.bearer(token)];
  const { secret } = await enrollTotp({ id, client });
  await Promise.all([page.waitForEvent('load'), click(page, 'Sign out')]);
  await sees(page, 'New here?');
  expect(await client.get(`users/${id}/profile`)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');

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
