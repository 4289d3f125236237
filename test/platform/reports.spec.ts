import { ReportsService } from '../../src/platform/index.js';
import { eventually, ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { onServer } from '../support/stores.js';

const doorwell = useDoorwell();

const reportsOf = ({ id, organizationId }, roleId) => ({
  tenant: [
    'roles',
    `roles/${roleId}`,
    'role-assignments',
    'authz/who-can?permission=a:b',
    'teams',
    'groups',
    'workspaces',
    'workspaces/acme/members',
    'users',
    'audit-logs',
    'invitations',
  ],
  operator: [
    ...['users', 'invitations', 'history'].map((list) => `organizations/${organizationId}/${list}`),
    ...['users', 'sessions', 'audit'].map((list) => `${list}?organization_id=${organizationId}`),

    `applications/${id}/history`,
  ],
});

async function newTenant() {
  const app = await doorwell.newApp();
  const role = await ok(
    app.backend.post('roles', { name: 'r', display_name: 'R', permissions: ['a:b'] }),
  );
  await ok(app.backend.post('workspaces', { name: 'Acme' }));
  const [admin, { tenant, operator }] = [await doorwell.admin(), reportsOf(app, role.id)];
  const ask = () =>
    Promise.all([
      ...tenant.map((path) => app.backend.get(path)),
      ...operator.map((path) => admin.get(path)),
    ]);
  return { app, role, ask };
}

/** Reports of the organization that hold their connections until `during` is done. */
async function amidReports({ organizationId }, count, during) {
  let release;
  const blocked = new Promise((resolve) => (release = resolve));
  const reports = Array.from({ length: count }, () =>
    doorwell.get(ReportsService).run(organizationId, () => blocked),
  );
  await during().finally(release);
  await Promise.all(reports);
}

onServer(
  "a tenant's reports fill its own line, and hold up no sign-in and nobody else's reports",
  async () => {
    const [big, small] = [await newTenant(), await newTenant()];
    await amidReports(big.app, 200, async () => {
      for (const reply of await big.ask()) {
        expect(reply).toBeRefused(503, 'SERVICE_UNAVAILABLE', 'Send fewer at once');
        expect(reply.headers.get('retry-after')).toBe('2');
      }
      await Promise.all((await small.ask()).map(ok));
      for (const { app } of [big, small]) {
        const { refresh_token } = await app.newUser();
        await ok(app.public.post('users/token/refresh', { refresh_token }));
      }
    });
    await Promise.all((await big.ask()).map(ok));
  },
);

onServer(
  'a full line holds up no edit of a role, and refuses no download that has begun',
  async () => {
    const { app, role } = await newTenant();
    await ok(app.backend.post('users/ada/roles', { role_id: role.id }));
    const { email } = await app.register();
    const admin = await doorwell.admin();
    let edit, download;
    await amidReports(app, 200, async () => {
      download = admin.get(`export/users?organization_id=${app.organizationId}`);
      edit = app.backend.put(`roles/${role.id}`, { permissions: [] });
      await eventually(async () => !(await app.can('ada', 'a:b')));
      await eventually(
        async () => (await admin.get('audit?event_type=export.downloaded')).body.data.length,
      );
    });
    expect(await ok(edit)).toMatchObject({ permissions_count: 0, users_count: 1 });
    expect(await ok(download)).toMatchObject([{ email }]);
  },
);

onServer('an organization that is not alone on the node runs one report at a time', async () => {
  const [{ app }, other] = [await newTenant(), await newTenant()];
  const reports = doorwell.get(ReportsService);
  async function mostAtOnce() {
    let [running, most] = [0, 0];
    const read = async (sql) => {
      most = Math.max(most, ++running);
      await sql.execute('SELECT pg_sleep(0.1)');
      running--;
    };
    await Promise.all([1, 2, 3].map(() => reports.run(app.organizationId, read)));
    return most;
  }
  await eventually(async () => (await mostAtOnce()) === 2);
  await app.can('ada', 'a:b');
  await other.app.can('ada', 'a:b');
  expect(await mostAtOnce()).toBe(1);
});

onServer("an operator cannot wait in a stranger's line by naming it", async () => {
  const [own, stranger] = [await doorwell.newApp(), await doorwell.newApp()];
  const operator = await doorwell.newOperator(['org-manager', `org:${own.organizationId}`]);
  await amidReports(own, 200, async () => {
    const reply = await operator.get(`sessions?organization_id=${stranger.organizationId}`);
    expect(reply).toBeRefused(503, 'SERVICE_UNAVAILABLE', 'Send fewer at once');
  });
});

onServer('a report that takes too long is ended, and says what to do', async () => {
  const app = await doorwell.newApp();
  let reply;
  await doorwell.get(ReportsService).run('other', async (sql) => {
    await sql.execute('LOCK teams IN ACCESS EXCLUSIVE MODE');
    void app.backend.get('teams').then((answer) => (reply = answer));
    await eventually(() => reply);
  });
  expect(reply).toBeRefused(503, 'SERVICE_UNAVAILABLE', 'more than 10 seconds');
  await ok(app.backend.get('teams'));
});
