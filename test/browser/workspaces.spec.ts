import * as openid from 'openid-client';
import {
  click,
  expectPage,
  follow,
  signIn,
  useNamedDoorwell,
  useSite,
} from '../support/browser-party.js';
import { addAuthenticator, expectAccessible, useBrowser } from '../support/browser.js';
import { ok } from '../support/client.js';
import { PASSWORD, unique } from '../support/deployment.js';
import { Invitations } from '../support/invitations.js';
import { DEVICE_GRANT } from '../support/relying-party.js';

const doorwell = useNamedDoorwell();
const browser = useBrowser();
const site = useSite();
const invitations = new Invitations(doorwell);
const { mailbox } = invitations;

const ASKING = { scope: 'openid workspace' };
const CLIENT = { allowed_scopes: ['openid', 'workspace'] };
const GERMAN_PHONE = { locale: 'de', colorScheme: 'dark', viewport: { width: 320, height: 640 } };
const LONG = 'Donaudampfschifffahrtselektrizitätenhauptbetriebswerk <b>Süd</b> GmbH & Co. KG';
let app, user, page;

beforeEach(async () => {
  app = await doorwell.newApp({ name: 'Acme', slug: unique('acme') });
  [user, page] = [await mailbox.verifiedUser(app), await browser.newPage()];
});

const newWorkspace = (name) => ok(app.backend.post('workspaces', { name }));
const memberPath = ({ id }, member = user) => `workspaces/${id}/members/${member.id}`;
const withdraw = ({ id }) => ok(app.backend.delete(`invitations/${id}`));

const fillUp = (id) =>
  doorwell.sql('UPDATE workspaces SET members_count = 250000 WHERE id = $1', [id]);

async function memberOf(name, member = user, roles = []) {
  const workspace = await newWorkspace(name);
  await ok(app.backend.put(memberPath(workspace, member), { roles }));
  return workspace;
}

async function inviteTo(name, fields = { email: user.email }) {
  const { id } = await newWorkspace(name);
  return invitations.send(app.backend, { workspace_id: id, inviter_name: 'Grace', ...fields });
}

const membersOf = async ({ workspace_id }) =>
  (await ok(app.backend.get(`workspaces/${workspace_id}/members`))).map(({ email }) => email);

const choose = (tab, name) => tab.getByRole('button', { name }).click();
const choices = (tab) => tab.locator('.choice').allInnerTexts();
const expectAlert = (tab, text) => tab.getByRole('alert').getByText(text).waitFor();
const workspaceIn = async (tokens) => (await tokens).claims().workspace?.id;

async function expectToFit(tab, heading) {
  await expectPage(tab, heading);
  expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(320);
  // A card cuts off what is too wide for it.
  expect(await tab.locator('.card').evaluate((card) => card.scrollWidth - card.clientWidth)).toBe(
    0,
  );
}

async function signInInGerman(tab) {
  await tab.fill('[name=email]', user.email);
  await tab.fill('[name=password]', user.password);
  await click(tab, 'Anmelden');
}

describe('the chooser', () => {
  async function reach(tab = page, fields = { skip_consent: true }) {
    const notes = await site.newClient(app, 'Notes', { ...CLIENT, ...fields });
    const arrive = await notes.open(tab, ASKING);
    await signIn(tab, user);
    await expectPage(tab, 'Choose a workspace');
    return { notes, arrive };
  }

  test('two tabs each open their own workspace, and Back allows another choice', async () => {
    const [globex, initech] = [await memberOf('Globex'), await memberOf('Initech')];
    const closed = await memberOf('Closed');
    await ok(app.backend.put(`workspaces/${closed.id}`, { status: 'suspended' }));
    const { notes, arrive } = await reach();
    await page.reload();
    expect(await choices(page)).toEqual(['Globex', 'Initech']);

    const second = await page.context().newPage();
    const arriveSecond = await notes.open(second, ASKING);
    await choose(second, 'Initech');
    await choose(page, 'Globex');
    expect(await workspaceIn(arriveSecond())).toBe(initech.id);
    expect(await workspaceIn(arrive())).toBe(globex.id);

    await page.goBack();
    await choose(page, 'Initech');
    expect(await workspaceIn(arrive())).toBe(initech.id);
  });

  test('a choice survives a reload of the consent page', async () => {
    const [, initech] = [await memberOf('Globex'), await memberOf('Initech')];
    const { arrive } = await reach(page, {});
    await choose(page, 'Initech');
    await expectPage(page, 'Notes');
    await page.reload();
    await click(page, 'Allow');
    expect(await workspaceIn(arrive())).toBe(initech.id);
  });

  test("one user's choice does not follow a change of account", async () => {
    await Promise.all(['Globex', 'Initech'].map((name) => memberOf(name)));
    const other = await app.register();
    const theirs = await memberOf('Umbrella', other);
    const { arrive } = await reach(page, {});
    await choose(page, 'Globex');
    await expectPage(page, 'Notes');
    await page.locator('footer a').click();
    await signIn(page, other);
    await click(page, 'Allow');
    expect(await workspaceIn(arrive())).toBe(theirs.id);
  });

  test('someone who was removed meanwhile is told, and is not put in another workspace', async () => {
    const [globex, initech] = [await memberOf('Globex'), await memberOf('Initech')];
    const { arrive } = await reach();
    await ok(app.backend.delete(memberPath(globex)));
    await choose(page, 'Globex');
    await expectAlert(page, 'You no longer have access');
    expect(await choices(page)).toEqual(['Initech']);
    await choose(page, 'Initech');
    expect(await workspaceIn(arrive())).toBe(initech.id);
  });

  test('an invitee goes on without a workspace, or joins on the way', async () => {
    const invitation = await inviteTo('Globex');
    const { notes, arrive } = await reach();
    await click(page, 'Continue without a workspace');
    expect(await workspaceIn(arrive())).toBeUndefined();
    expect(await membersOf(invitation)).toEqual([]);

    const again = await notes.open(page, ASKING);
    await choose(page, 'Join Globex');
    expect(await workspaceIn(again())).toBe(invitation.workspace_id);
  });

  test('a withdrawn invitation is explained, with a way on', async () => {
    const invitation = await inviteTo('Globex');
    const { arrive } = await reach();
    await withdraw(invitation);
    await choose(page, 'Join Globex');
    await expectPage(page, 'You have no workspace');
    await expectAlert(page, 'withdrawn');
    await click(page, 'Continue without a workspace');
    expect(await workspaceIn(arrive())).toBeUndefined();
  });

  test("a withdrawn invitation does not lead into the user's only workspace", async () => {
    const invitation = await inviteTo('Globex');
    await reach();
    await memberOf('Initech');
    await withdraw(invitation);
    await choose(page, 'Join Globex');
    await expectAlert(page, 'withdrawn');
    expect(await choices(page)).toEqual(['Initech']);
  });

  test('a full workspace is explained, and its invitation stays', async () => {
    const { workspace_id } = await inviteTo('Globex');
    await reach();
    await fillUp(workspace_id);
    await choose(page, 'Join Globex');
    await expectAlert(page, 'the workspace is full');
    expect(await choices(page)).toEqual([expect.stringContaining('Join Globex')]);
  });

  test('long names fit a phone, in German, and a slug tells namesakes apart', async () => {
    await memberOf(LONG);
    const [, namesake] = [await memberOf('Globex'), await memberOf('Globex')];
    await inviteTo(`${LONG} II`, { email: user.email, inviter_name: LONG });
    const notes = await site.newClient(app, 'Notes', { ...CLIENT, skip_consent: true });
    const phone = await browser.newPage(GERMAN_PHONE);
    const arrive = await notes.open(phone, ASKING);
    await signInInGerman(phone);
    await expectToFit(phone, 'Arbeitsbereich wählen');
    expect(await choices(phone)).toContain(LONG);
    await choose(phone, namesake.slug);
    expect(await workspaceIn(arrive())).toBe(namesake.id);
  });
});

describe('a device', () => {
  async function start(tab) {
    const fields = { ...CLIENT, client_type: 'public', allowed_grant_types: [DEVICE_GRANT] };
    const { config } = await site.newClient(app, 'Television', fields);
    const started = await openid.initiateDeviceAuthorization(config, ASKING);
    await tab.goto(started.verification_uri_complete);
    return () => openid.pollDeviceAuthorizationGrant(config, { ...started, interval: 1 });
  }

  test('asks again if the chosen workspace has closed meanwhile', async () => {
    const [globex, initech] = [await memberOf('Globex'), await memberOf('Initech')];
    const poll = await start(page);
    await signIn(page, user);
    await expectPage(page, 'Television');
    await page.getByLabel('Workspace').selectOption({ label: 'Initech' });
    await ok(app.backend.delete(memberPath(initech)));
    await click(page, 'Allow');
    await expectAlert(page, 'You no longer have access');
    expect(await page.getByRole('option').allTextContents()).toEqual(['Globex']);
    await click(page, 'Allow');
    await expectPage(page, 'Device connected');
    expect(await workspaceIn(poll())).toBe(globex.id);
  });

  test('gets the workspace that is chosen on a phone, in German', async () => {
    const [, long] = [await memberOf('Bayer'), await memberOf(LONG)];
    const phone = await browser.newPage(GERMAN_PHONE);
    const poll = await start(phone);
    await signInInGerman(phone);
    await phone.getByLabel('Arbeitsbereich').waitFor();
    await phone.reload();
    await phone.getByLabel('Arbeitsbereich').selectOption({ label: LONG });
    await expectToFit(phone, 'Television');
    await phone.locator('[value=allow]').click();
    expect(await workspaceIn(poll())).toBe(long.id);
  });
});

describe('the account page', () => {
  const itemOf = (tab, name) => tab.getByRole('listitem').filter({ hasText: name });
  const expectNotice = (text) => page.getByRole('status').getByText(text).waitFor();

  async function visit() {
    await page.goto(`${app.issuer}/account`);
    await signIn(page, user);
    await follow(page, 'Workspaces');
    await expectPage(page, 'Workspaces');
  }

  async function leave(name) {
    await itemOf(page, name).locator('summary').click();
    await click(page, `Leave workspace: ${name}`);
  }

  test('a user joins, declines and leaves, and a stale tab claims none of it', async () => {
    const [globex, initech] = [await inviteTo('Globex'), await inviteTo('Initech')];
    await visit();
    const stale = await page.context().newPage();
    await stale.goto(page.url());

    await click(page, 'Join: Globex');
    await expectNotice('You have joined');
    await page.reload();
    await click(page, 'Decline: Initech');
    await expectNotice('declined');
    await click(stale, 'Join: Initech');
    await expectAlert(stale, 'That invitation was accepted or withdrawn');
    expect([await membersOf(globex), await membersOf(initech)]).toEqual([[user.email], []]);

    await leave('Globex');
    await expectNotice('You have left');
    await page.getByText('You belong to no workspace.').waitFor();
    expect(await membersOf(globex)).toEqual([]);
    await page.goBack();
    await page.getByText('You belong to no workspace.').waitFor();
  });

  test('the last admin can leave only once there is another', async () => {
    const { name: admin } = await app.newRole(['doorwell-members:manage']);
    const globex = await memberOf('Globex', user, [admin]);
    await visit();
    await leave('Globex');
    await expectAlert(page, 'nobody else can manage');
    await expectAccessible(page);
    await ok(app.backend.put(memberPath(globex, await app.register()), { roles: [admin] }));
    await leave('Globex');
    await expectNotice('You have left');
  });

  test('long names and a suspended workspace fit a phone, in German', async () => {
    const { id } = await memberOf(LONG);
    await ok(app.backend.put(`workspaces/${id}`, { status: 'suspended' }));
    await inviteTo(`${LONG} II`);
    const phone = await browser.newPage(GERMAN_PHONE);
    await phone.goto(`${app.issuer}/account/workspaces`);
    await signInInGerman(phone);
    await itemOf(phone, 'Gesperrt').locator('summary').click();
    await expectToFit(phone, 'Arbeitsbereiche');
  });
});

describe('an invitation', () => {
  const NEWCOMERS = {
    async password() {
      await page.getByLabel('Name').fill('Ann');
      await page.getByLabel('Choose a password').fill(PASSWORD);
      await click(page, 'Accept invitation');
    },
    async magic_link({ email }) {
      await page.fill('[name=email]', email);
      await click(page, 'Accept invitation');
    },
    async passkey() {
      await page.getByLabel('Name').fill('Ann');
      await click(page, 'Accept with a passkey');
    },
  };

  test.each(Object.keys(NEWCOMERS))('takes a new address from the mail, by %s', async (method) => {
    await app.configureOrganization({ default_login_methods: [method] });
    const invitation = await inviteTo('Globex', {});
    expect(invitation.mail.subject).toBe('Grace invited you to Globex on Acme');
    await addAuthenticator(page);
    await page.setContent(invitation.mail.html);
    await follow(page, 'Accept invitation');
    await expectPage(page, 'Join Globex');
    await page.reload();
    await NEWCOMERS[method](invitation);
    await expectPage(page, 'Invitation accepted');
    await page.reload();
    await page.getByText('Welcome to Globex.').waitFor();
    expect(await membersOf(invitation)).toEqual([invitation.email]);

    await page.goto(`${app.issuer}/account/workspaces`);
    await page.getByText('Globex', { exact: true }).waitFor();
  });

  test('takes one press from someone who is signed in, and works in one tab only', async () => {
    const invitation = await inviteTo('Globex');
    await page.goto(`${app.issuer}/account`);
    await signIn(page, user);
    await page.waitForURL('**/account');
    const second = await page.context().newPage();
    await Promise.all([page, second].map((tab) => tab.goto(invitation.link)));
    await click(page, 'Accept invitation');
    await expectPage(page, 'Invitation accepted');
    await click(second, 'Accept invitation');
    await expectPage(second, 'This invitation no longer works');
    await page.goBack();
    await expectPage(page, 'This invitation no longer works');
    expect(await membersOf(invitation)).toEqual([user.email]);
  });

  test('with a long name fits the phone of an existing user, in German', async () => {
    await app.configureOrganization({ default_locale: 'de' });
    const invitation = await inviteTo(LONG, { email: user.email, message: 'Willkommen!' });
    const phone = await browser.newPage(GERMAN_PHONE);
    await phone.setContent(invitation.mail.html);
    expect(await phone.evaluate('document.documentElement.scrollWidth')).toBe(320);
    await follow(phone, 'Einladung annehmen');
    await expectToFit(phone, `${LONG} beitreten`);
    await phone.fill('[name=email]', user.email);
    await click(phone, 'Einladung annehmen');
    await expectToFit(phone, 'Einladung angenommen');
    expect(await membersOf(invitation)).toEqual([user.email]);
  });

  test('to a full workspace says so, and keeps the form', async () => {
    const { link, workspace_id } = await inviteTo('Globex', {});
    await fillUp(workspace_id);
    await page.goto(link);
    await NEWCOMERS.password();
    await expectAlert(page, 'the workspace is full');
    expect(await page.getByLabel('Name').inputValue()).toBe('Ann');
  });

  test('dies with its workspace, even while its page is open', async () => {
    const invitation = await inviteTo('Globex', {});
    await page.goto(invitation.link);
    await ok(app.backend.delete(`workspaces/${invitation.workspace_id}`));
    await NEWCOMERS.password();
    await expectPage(page, 'This invitation no longer works');
    await follow(page, 'Go to Acme');
    await expectPage(page, 'Welcome back');
  });
});
