import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

const get = (path, headers) => fetch(doorwell.url + path, { headers, redirect: 'manual' });

async function assetPaths() {
  const page = await (await get('/dashboard')).text();
  return [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path);
}

test.each(['/dashboard', '/dashboard/', '/dashboard/users/7/roles?org=1', '/dashboard/account'])(
  '%s is the page, uncached and under a policy that allows only our own scripts',
  async (path) => {
    const reply = await get(path);
    expect(await reply.text()).toContain('<div id="root">');
    expect(reply.headers.get('cache-control')).toBe('no-store');
    expect(reply.headers.get('content-security-policy').split('; ')).toEqual(
      expect.arrayContaining([
        "default-src 'none'",
        "script-src 'self'",
        "connect-src 'self'",
        "frame-ancestors 'none'",
      ]),
    );
  },
);

test('all that the page names is ours, compressed on request, and cached for good', async () => {
  const paths = await assetPaths();
  expect(paths.length).toBeGreaterThanOrEqual(3);
  for (const path of paths) {
    expect(path).toMatch(/^\/dashboard\/assets\//);
    const packed = await get(path, { 'accept-encoding': 'br, gzip' });
    const plain = await get(path, { 'accept-encoding': 'gzip;q=0' });
    expect(Object.fromEntries(packed.headers)).toMatchObject({
      'content-encoding': 'gzip',
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'accept-encoding',
    });
    expect(plain.headers.get('content-encoding')).toBeNull();
    expect(await packed.text()).toBe(await plain.text());
  }
});

test.each(['gone-1234.js', '..%2F..%2Fsrc%2Fmain.js', '..%2Findex.html', `${'a'.repeat(300)}.js`])(
  'the asset %s is not found',
  async (name) => {
    expect(await doorwell.anonymous.get(`/dashboard/assets/${name}`)).toBeRefused(
      404,
      'RESOURCE_NOT_FOUND',
    );
  },
);

test.each([
  ['/', '/dashboard'],
  ['/admin/sso-clients', '/dashboard/sso-clients'],
])('%s leads to %s', async (from, to) => {
  const reply = await get(from);
  expect([reply.status, reply.headers.get('location')]).toEqual([302, to]);
});

test('an operator is told where each of their permissions holds', async () => {
  const app = await doorwell.newApp();
  const me = (operator) => ok(operator.get('/api/dashboard/me'));
  expect(await me(await doorwell.admin())).toMatchObject({
    is_super_admin: true,
    delegations: [],
    deployment: {
      production: false,
      api_permissions: expect.arrayContaining(['authz:check']),
      webhook_events: expect.arrayContaining(['user.created']),
    },
  });

  const delegated = await me(
    await doorwell.newOperator('support', ['super-admin', `org:${app.organizationId}`]),
  );
  const limitOf = (name) => delegated.delegations.find(({ permission }) => permission === name);
  expect(delegated.is_super_admin).toBe(false);
  expect(limitOf('user:read')).toBeUndefined();
  expect(limitOf('user:update')).toMatchObject({
    organization_ids: [app.organizationId],
    application_ids: [],
  });
});

test('a branding preview escapes its text, refuses a bad colour, and saves nothing', async () => {
  const auditor = await doorwell.newOperator('auditor');
  const preview = (draft) => auditor.post('organizations/default/branding/preview', draft);
  const { html } = await ok(preview({ company_name: '<b>Acme', primary_color: '#7a1fa2' }));
  expect(html).toContain('&lt;b>Acme');
  expect(html).toContain('--brand:#7a1fa2');
  expect(await preview({ background: 'red}' })).toBeRefused(400, 'VALIDATION_INVALID_FORMAT');
  expect((await ok(auditor.get('organizations/default'))).branding.company_name).toBeNull();
});

test("a branding preview has the organization's language and login methods", async () => {
  const app = await doorwell.newApp();
  await app.configureOrganization({ default_locale: 'de', default_login_methods: ['magic_link'] });
  const path = `organizations/${app.organizationId}/branding/preview`;
  const { html } = await ok(app.admin.post(path, {}));
  expect(html).toContain('<html lang="de">');
  expect(html).toContain('value="magic_link"');
  expect(html).not.toContain('type="password"');
});
