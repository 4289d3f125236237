import { auditOf, newSsoClient, PNG } from '../launcher/support.js';
import { eventually, ok } from '../support/client.js';
import {
  buttonsOf,
  dialog,
  downloaded,
  row,
  submit,
  takeSecret,
} from '../support/dashboard-controls.js';
import {
  act,
  choose,
  expectClean,
  field,
  HOSTILE,
  press,
  see,
  useDashboard,
} from '../support/dashboard.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();
const dashboard = useDashboard(doorwell);

const listOf = (app) => `sso-clients?org=${app.organizationId}`;
const clientsOf = (app) => ok(app.admin.get(`sso-clients?organization_id=${app.organizationId}`));
const upload = (page, buffer) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name: 'icon.png', mimeType: 'image/png', buffer });

describe('a super-admin', () => {
  test('creates a client with an icon, edits it and regenerates its secret', async () => {
    const app = await doorwell.newApp({ name: 'Intranet' });
    const page = await dashboard.open(`${doorwell.url}/admin/sso-clients`);
    await press(page, 'New SSO client');
    await field(page, 'Name').fill(HOSTILE);
    await field(page, 'URL').fill('https://wiki.example.com/sso');
    await choose(page, 'Application', 'Intranet');
    await upload(page, Buffer.from('not an image'));
    await press(page, 'Create client');
    await see(page.locator('.mantine-InputWrapper-error'), 'PNG or');
    await upload(page, PNG);
    await expectClean(page);
    await submit(page, 'Create client');
    const first = await takeSecret(page, 'Client secret');
    await row(page, HOSTILE).locator('img').waitFor();

    await field(page, `SSO for ${HOSTILE}`).press('Space');
    await eventually(async () => !(await clientsOf(app))[0].is_sso);
    await page.reload();
    await act(page, 'Edit', HOSTILE);
    await field(page, 'Name').fill('Wiki');
    await press(page, 'Remove icon');
    await submit(page, 'Save changes');
    const [client] = await clientsOf(app);
    expect(client).toMatchObject({ name: 'Wiki', is_sso: false, icon_url: null });

    await act(page, 'View secret', 'Wiki');
    await see(dialog(page), first);
    await expectClean(page);
    await submit(page, 'Done');
    await act(page, 'Regenerate secret', 'Wiki');
    await field(page, 'Reason').fill('It was pasted in a chat');
    await submit(page, 'Regenerate secret');
    const second = await takeSecret(page, 'Client secret');
    expect(second).not.toBe(first);
    expect(await auditOf(doorwell, client, 'secret_viewed')).toHaveLength(1);
    expect(await auditOf(doorwell, client, 'secret_regenerated')).toMatchObject([
      { metadata: { reason: 'It was pasted in a chat' } },
    ]);
    expect((await ok(app.admin.get(`sso-clients/${client.id}`))).client_secret).toBe(second);
  });

  test('searches, and exports and deletes only the selected rows in sight', async () => {
    const app = await doorwell.newApp();
    for (const name of ['Payroll', 'Wiki EU', 'Wiki US']) await newSsoClient(app, { name });
    const page = await dashboard.open(listOf(app));
    await field(page, 'Select all').check();
    await expectClean(page);
    await press(page, 'Export all');
    const csv = await downloaded(page, () =>
      page.getByRole('menuitem', { name: 'As CSV' }).click(),
    );
    expect(csv.trim().split('\n')).toHaveLength(4);

    await page.getByRole('searchbox').fill('wiki');
    await see(page, '2 selected');
    const exported = JSON.parse(await downloaded(page, () => press(page, 'Export selected')));
    expect(exported.map(({ name }) => name)).toEqual(['Wiki US', 'Wiki EU']);
    expect(exported[0]).not.toHaveProperty('client_secret');
    await press(page, 'Delete selected');
    await submit(page, 'Delete');
    expect(await clientsOf(app)).toMatchObject([{ name: 'Payroll' }]);
  });
});

test('an auditor can export, but neither change a client nor see its secret', async () => {
  const app = await doorwell.newApp();
  await newSsoClient(app);
  const page = await dashboard.open(listOf(app), (await doorwell.newOperator('auditor')).account);
  await field(page, 'Select all').check();
  await expectClean(page);
  expect(await buttonsOf(page)).toEqual(['Export all', 'Export selected']);
  expect(await page.getByRole('switch').count()).toBe(0);
});

test("a delegated operator manages their organization's clients alone", async () => {
  const [app, other] = [await doorwell.newApp(), await doorwell.newApp()];
  await newSsoClient(app, { name: 'Ours' });
  await newSsoClient(other, { name: 'Theirs' });
  const { account } = await doorwell.newOperator(['app-manager', `org:${app.organizationId}`]);
  const page = await dashboard.open('sso-clients', account);
  await see(page, '1–1 of 1');
  await act(page, 'Delete', 'Ours');
  await submit(page, 'Delete');
  await see(page, 'No SSO clients');
  expect(await clientsOf(other)).toHaveLength(1);
});
