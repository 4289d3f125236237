import { ok } from '../support/client.js';
import { buttonsOf, follow, row, submit, tab } from '../support/dashboard-controls.js';
import {
  act,
  choose,
  errorAt,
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

/** Ada is in Engineering, which makes her an editor. */
async function newCompany() {
  const app = await doorwell.newApp({ name: 'Notes', slug: `notes-${crypto.randomUUID()}` });
  const editor = await app.newRole(['posts:edit'], { name: 'editor', display_name: 'Editor' });
  const group = await ok(app.backend.post('groups', { name: 'Engineering' }));
  const ada = await app.register({ email: 'ada@example.com' });
  await ok(app.backend.post(`groups/${group.id}/roles`, { role_id: editor.id }));
  await ok(app.backend.put(`groups/${group.id}/members/${ada.id}`));
  return { app, editor, group, ada, path: `groups/${app.organizationId}/${group.id}` };
}

function newClient(app, fields = {}) {
  const client = { name: 'Grafana', redirect_uris: ['https://grafana.example.com/callback'] };
  return ok(app.admin.post('clients', { application_id: app.id, ...client, ...fields }));
}

const region = (page, name) => page.getByRole('region', { name, exact: true });

test('a group gets members, and roles in two applications', async () => {
  const { app, ada } = await newCompany();
  const wiki = await doorwell.newApp({ organization_id: app.organizationId, name: 'Wiki' });
  await wiki.newRole(['pages:edit'], { display_name: 'Author' });
  const page = await dashboard.open(`groups?org=${app.organizationId}`);
  await row(page, 'Engineering').waitFor();
  await expectClean(page);
  await press(page, 'New group');
  await field(page, 'Name').fill('Engineering');
  await press(page, 'Create group');
  expect(await errorAt(page, 'Name')).toBe('A group has this name already.');
  await field(page, 'Name').fill('Sales');
  await submit(page, 'Create group');
  await act(page, 'Edit');
  await field(page, 'Description').fill(HOSTILE);
  await submit(page, 'Save changes');
  await see(page, HOSTILE);

  const add = async () => {
    await press(page, 'Add a member');
    await field(page, 'User').fill('ada');
    await page.getByRole('option', { name: ada.email }).click();
    await press(page, 'Add member');
  };
  await add();
  await see(page, 'Member added');
  await expectClean(page);

  await tab(page, 'Roles');
  await press(region(page, 'Wiki'), 'Assign a role');
  await choose(page, 'Role', 'Author');
  await submit(page, 'Assign');
  await see(region(page, 'Wiki'), 'Author');
  await see(region(page, 'Notes'), 'No roles here');
  await expectClean(page);
  expect(await wiki.can(ada.id, 'pages:edit')).toBe(true);
  await press(row(page, 'Author'), 'Remove');
  await submit(page, 'Remove role');
  await see(region(page, 'Wiki'), 'No roles here');
  expect(await wiki.can(ada.id, 'pages:edit')).toBe(false);

  await tab(page, 'Members');
  await add();
  expect(await errorAt(page, 'User')).toBe('They are a member already.');
});

test('its members are paged, searched and removed', async () => {
  const { app, group, ada, path } = await newCompany();
  for (let n = 0; n < 20; n++)
    await ok(app.backend.put(`groups/${group.id}/members/${(await app.register()).id}`));
  const page = await dashboard.open(path);
  await see(page, '1–20 of 21');
  await press(page, 'Next');
  await row(page, ada.email).waitFor();
  await page.getByRole('searchbox').fill('ada@');
  await see(page, '1–1 of 1');
  await act(page, 'Remove', ada.email);
  await submit(page, 'Remove member');
  await see(page, 'Nothing matches');
  expect(await app.can(ada.id, 'posts:edit')).toBe(false);
});

test('a client admits everyone, some groups or nobody, and never by accident', async () => {
  const { app, group, path } = await newCompany();
  const { id } = await newClient(app);
  await newClient(app, { name: 'Open to all' });
  const allowed = async () => (await ok(app.admin.get(`clients/${id}`))).allowed_groups;
  const settings = `applications/${app.id}/clients/${id}`;
  const page = await dashboard.open(settings);
  const section = region(page, 'Who may sign in');
  const radio = (name) => section.getByRole('radio', { name });
  const save = async () => {
    await press(section, 'Save changes');
    await see(page, 'Client saved');
  };
  expect(await radio('Everyone').isChecked()).toBe(true);
  expect(await field(page, 'workspace').count()).toBe(1);

  await radio('Only members').check();
  await press(section, 'Save changes');
  await see(section, 'Choose at least one group');
  expect(await allowed()).toBeNull();
  await field(section, 'Groups').fill('engin');
  await page.getByRole('option', { name: 'Engineering' }).click();
  await save();
  expect(await allowed()).toEqual([group.id]);
  await expectClean(page);

  await page.goto(`${path}/apps`);
  await row(page, 'Grafana').waitFor();
  await see(page, '1–1 of 1');
  await expectClean(page);
  await act(page, 'Delete');
  await submit(page, 'Delete group');
  await see(page, 'No groups');

  await page.goto(settings);
  await see(section, 'Nobody can sign in to this client now');
  expect(await radio('Nobody').isChecked()).toBe(true);
  await expectClean(page);
  await radio('Everyone').check();
  await save();
  expect(await allowed()).toBeNull();
  await page.reload();
  await radio('Nobody').check();
  await save();
  expect(await allowed()).toEqual([]);
});

test('adding a group to a client keeps those that the list does not offer', async () => {
  const { app, group } = await newCompany();
  const acme = await ok(app.backend.post('workspaces', { name: 'Acme' }));
  const staff = await ok(app.backend.post('groups', { name: 'Staff', workspace_id: acme.id }));
  const { id } = await newClient(app, { allowed_groups: [staff.id] });
  const page = await dashboard.open(`applications/${app.id}/clients/${id}`);
  const section = region(page, 'Who may sign in');
  await see(section, 'Staff (a workspace’s)');
  await field(section, 'Groups').fill('engin');
  await page.getByRole('option', { name: 'Engineering' }).click();
  await press(section, 'Save changes');
  await see(page, 'Client saved');
  expect((await ok(app.admin.get(`clients/${id}`))).allowed_groups).toEqual([staff.id, group.id]);
});

test('a user’s page shows their workspaces and groups, and where a role comes from', async () => {
  const { app, editor, ada } = await newCompany();
  const acme = await ok(app.backend.post('workspaces', { name: 'Acme' }));
  await app.newRole(['posts:edit'], { name: 'lead', display_name: 'Lead', workspace_id: acme.id });
  await ok(app.backend.put(`workspaces/acme/members/${ada.id}`, { roles: ['lead'] }));
  const staff = await ok(app.backend.post('groups', { name: 'Staff', workspace_id: acme.id }));
  await ok(app.backend.put(`groups/${staff.id}/members/${ada.id}`));

  const page = await dashboard.open(`users/${ada.id}/memberships`);
  await see(region(page, 'Workspaces'), 'lead');
  await see(row(region(page, 'Groups'), 'Staff'), 'Acme');
  await see(row(page, 'Engineering'), 'The organization');
  await expectClean(page);

  await tab(page, 'Roles');
  await see(row(page, 'Lead (workspace’s own)'), 'Acme');
  await row(page, 'Editor through the group Engineering').waitFor();
  await expectClean(page);
  expect(await buttonsOf(page)).not.toContain('Remove Editor');
  // Holding it through a group is no reason to change only an expiry.
  await press(page, 'Assign a role');
  await choose(page, 'Role', 'Editor (Notes)');
  await submit(page, 'Assign');
  await page.getByRole('button', { name: 'Remove Editor' }).waitFor();
  expect(await ok(app.backend.get(`role-assignments?role_id=${editor.id}`))).toHaveLength(1);

  await page.goto(`access/${app.id}/who-can?permission=posts:edit`);
  await see(row(page, ada.email), 'through the group Engineering');
  await follow(page, 'Engineering');
  await page.getByRole('heading', { name: 'Engineering' }).waitFor();
});

test('an auditor reads a group and is offered no change, and an organization’s manager is', async () => {
  const { app, ada, path } = await newCompany();
  const auditor = await doorwell.newOperator('auditor');
  const page = await dashboard.open(path, auditor.account);
  for (const [name, text] of [
    ['Members', ada.email],
    ['Roles', 'Editor'],
    ['Apps', 'It opens no app'],
  ]) {
    await tab(page, name);
    await see(page, text);
    expect(await buttonsOf(page)).toEqual([]);
  }
  await expectClean(page);

  const manager = await doorwell.newOperator(['org-manager', `org:${app.organizationId}`]);
  const theirs = await dashboard.open(path, manager.account);
  await act(theirs, 'Remove', ada.email);
  await submit(theirs, 'Remove member');
  await see(theirs, 'No members');
  expect(await theirs.getByRole('tab').allInnerTexts()).toEqual(['Members', 'Roles']);
});
