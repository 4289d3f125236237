import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  auditTypes,
  BAD_MOVE,
  clientOf,
  DENIED,
  IN_USE,
  INVALID,
  NOT_FOUND,
} from '../support/operators.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
let admin, app, customer;

beforeAll(async () => {
  admin = await doorwell.admin();
  [app, customer] = [await doorwell.newApp(), await doorwell.newApp()];
});

const HIDDEN = [404, 'OIDC_CLIENT_NOT_FOUND'];

async function newParty(fields = {}, issuer = app.issuer) {
  const client = await ok(admin.post('clients', clientOf(app, fields)));
  return new TestParty(app.public, issuer, client).discover();
}

const opens = async (party, client_secret) =>
  (await party.token({ grant_type: 'client_credentials', client_secret })).status === 200;

test("a client is at home by default, and is the tenant API's too", async () => {
  const { client_secret, ...client } = await ok(admin.post('clients', clientOf(app)));
  expect(client).toMatchObject({ organization_id: app.organizationId, status: 'active' });
  expect(client_secret).toHaveLength(64);
  expect(await ok(admin.get(`clients/${client.id}`))).toEqual(client);

  await ok(admin.put(`clients/${client.id}`, { name: 'Shop', login_methods: ['passkey'] }));
  await ok(admin.put(`clients/${client.id}/branding`, { brand_color: '#112233' }));
  expect(await ok(app.backend.get(`oidc/clients/${client.id}`))).toMatchObject({
    name: 'Shop',
    effective_login_methods: ['passkey'],
    branding: { color: '#112233' },
    redirect_uris: client.redirect_uris,
  });
});

test("in another organization it signs in that one's users", async () => {
  const party = await newParty({ organization_id: customer.organizationId }, customer.issuer);
  const user = await customer.register();
  const tokens = await party.signIn(party.newVisitor(), user);
  expect(tokens.claims()).toMatchObject({ iss: customer.issuer, sub: user.id });
});

test('a bad, unknown or fixed field is a 400', async () => {
  const { id } = await newParty();
  const create = (fields) => admin.post('clients', clientOf(app, fields));
  expect(await create({ redirect_uris: ['http://x.example/'] })).toBeRefused(...INVALID, 'https');
  expect(await create({ allowed_scopes: ['nope'] })).toBeRefused(...INVALID, 'custom_scopes');
  expect(await create({ colour: 1 })).toBeRefused(...INVALID, 'colour is not a known');
  expect(await create({ organization_id: app.id })).toBeRefused(...NOT_FOUND, 'organization');
  for (const field of ['application_id', 'organization_id', 'client_type', 'client_id', 'status']) {
    expect(await admin.put(`clients/${id}`, { [field]: app.id })).toBeRefused(...INVALID, field);
  }
  expect(await admin.get('clients/nonsense')).toBeRefused(...HIDDEN);
});

test('the list filters, searches, sorts and pages', async () => {
  const shop = await doorwell.newApp();
  const make = (name, fields) => ok(admin.post('clients', clientOf(shop, { name, ...fields })));
  const [beta] = [await make('beta'), await make('Alpha')];
  await make('100%', { organization_id: customer.organizationId });
  await ok(admin.post(`clients/${beta.id}/deactivate`));
  const names = async (query) =>
    (await ok(admin.get(`clients?application_id=${shop.id}&${query}`))).map(({ name }) => name);

  expect(await names('')).toEqual(['100%', 'Alpha', 'beta']);
  expect(await names('sort=name&pageSize=2')).toEqual(['beta', 'Alpha']);
  expect(await names(`organization_id=${customer.organizationId}`)).toEqual(['100%']);
  expect(await names('search=%25')).toEqual(['100%']);
  expect(await names(`search=${beta.client_id}`)).toEqual(['beta']);
  expect(await names('status=inactive')).toEqual(['beta']);
});

test('the list finds the clients that a group opens', async () => {
  const shop = await doorwell.newApp();
  const newGroup = async (name) => (await ok(shop.backend.post('groups', { name }))).id;
  const [sales, legal, idle] = [await newGroup('a'), await newGroup('b'), await newGroup('c')];
  const allowed = { both: [sales, legal], everyone: null, nobody: [], one: [sales] };
  for (const [name, allowed_groups] of Object.entries(allowed))
    await ok(admin.post('clients', clientOf(shop, { name, allowed_groups })));
  const names = async (id, operator = admin) =>
    (await ok(operator.get(`clients?group_id=${id}&sort=name&order=asc`))).map(({ name }) => name);

  expect(await names(sales)).toEqual(['both', 'one']);
  expect(await names(legal.toUpperCase())).toEqual(['both']);
  expect(await names(idle)).toEqual([]);
  const outsider = await doorwell.newOperator(['app-manager', `org:${customer.organizationId}`]);
  expect(await names(sales, outsider)).toEqual([]);
  const refused = await admin.get('clients?group_id=sales');
  expect(refused.status).toBe(400);
  expect(JSON.stringify(refused.body)).toContain('group_id');
});

test('deactivation pauses its tokens, and revocation ends them for good', async () => {
  const party = await newParty();
  const tokens = await party.signIn(party.newVisitor(), await app.register());
  const move = (action) => admin.post(`clients/${party.id}/${action}`);
  const works = async () => [
    (await party.userinfo(tokens)).status === 200,
    await opens(party, party.client_secret),
  ];

  expect(await move('activate')).toBeRefused(...BAD_MOVE, 'is active');
  await ok(move('deactivate'));
  expect(await works()).toEqual([false, false]);
  await ok(move('activate'));
  expect(await works()).toEqual([true, true]);

  expect((await ok(move('revoke'))).status).toBe('revoked');
  expect(await works()).toEqual([false, false]);
  expect(await party.refresh(tokens)).toBeOAuthError(401, 'invalid_client');
  for (const action of ['activate', 'deactivate', 'revoke', 'secrets']) {
    expect(await move(action)).toBeRefused(...BAD_MOVE, 'is revoked');
  }
  expect(await admin.put(`clients/${party.id}`, { is_active: true })).toBeRefused(
    ...INVALID,
    'revoked',
  );
  expect(
    await doorwell.sql(
      'SELECT revoked_at IS NOT NULL AS ended FROM sessions WHERE client_id = $1',
      [party.id],
    ),
  ).toEqual([{ ended: true }]);
  expect(await auditTypes(doorwell, `metadata->>'id' = $1`, [party.id])).toEqual([
    ...['client.created', 'client.secret.generated', 'client.deactivated', 'client.activated'],
    ...['client.secret.revoked', 'client.revoked'],
  ]);
});

describe('secrets', () => {
  test('overlap, so that a rotation needs no downtime', async () => {
    const party = await newParty();
    const path = `clients/${party.id}/secrets`;
    const next = await ok(admin.post(path, { label: 'next' }));
    const both = async () => [
      await opens(party, party.client_secret),
      await opens(party, next.client_secret),
    ];
    expect(await both()).toEqual([true, true]);

    const [, old] = await ok(admin.get(path));
    expect((await admin.post(`${path}/${old.id}/revoke`)).status).toBe(204);
    expect(await both()).toEqual([false, true]);
    expect(await ok(admin.get(path))).toMatchObject([
      { label: 'next', status: 'active', last_used_at: expect.any(String) },
      { status: 'revoked' },
    ]);
    expect(await doorwell.dump()).not.toContain(next.client_secret);
  });

  test('expire', async () => {
    const party = await newParty();
    const path = `clients/${party.id}/secrets`;
    expect(await admin.post(path, { expires_at: '2001-01-01' })).toBeRefused(...INVALID, 'future');
    const { id, client_secret } = await ok(admin.post(path, { expires_at: '2999-01-01' }));
    expect(await opens(party, client_secret)).toBe(true);
    await doorwell.sql(
      `UPDATE client_secrets SET expires_at = now() - interval '1 second' WHERE id = $1`,
      [id],
      [`client:${party.id}`],
    );
    expect(await opens(party, client_secret)).toBe(false);
    expect((await ok(admin.get(path)))[0].status).toBe('expired');
  });

  test('are at most ten, however they are asked for', async () => {
    const add = (
      (id) => () =>
        admin.post(`clients/${id}/secrets`)
    )((await newParty()).id);
    expect((await race(12, add)).tally).toEqual({ 201: 9, RESOURCE_IN_USE: 3 });
    expect(await add()).toBeRefused(...IN_USE, 'at most 10');
  });

  test('belong to one client, which is not public', async () => {
    const [one, open] = [await newParty(), await newParty({ client_type: 'public' })];
    expect(open.client_secret).toBeNull();
    expect(await admin.post(`clients/${open.id}/secrets`)).toBeRefused(...INVALID, 'no secret');
    const [{ id }] = await ok(admin.get(`clients/${one.id}/secrets`));
    expect(await admin.post(`clients/${open.id}/secrets/${id}/revoke`)).toBeRefused(...NOT_FOUND);
    expect(await opens(one, one.client_secret)).toBe(true);
  });
});

test('either side sees and ends an offered client, but only both make or change one', async () => {
  const offer = { organization_id: customer.organizationId };
  const [vendorScope, customerScope] = [`app:${app.id}`, `org:${customer.organizationId}`];
  const newManager = (...scopes) =>
    doorwell.newOperator(...scopes.map((scope) => ['app-manager', scope]));
  const both = await newManager(vendorScope, customerScope);

  for (const scope of [vendorScope, `org:${app.organizationId}`, customerScope]) {
    const side = await newManager(scope);
    expect((await side.post('clients', clientOf(app, offer))).status).toBe(404);
    const { id } = await ok(both.post('clients', clientOf(app, offer)));
    expect((await ok(side.get('clients')))[0].id).toBe(id);
    expect(await side.put(`clients/${id}`, { name: 'x' })).toBeRefused(...DENIED, 'client:update');
    expect(await side.post(`clients/${id}/secrets`)).toBeRefused(...DENIED, 'client:update');
    await ok(both.put(`clients/${id}`, { name: 'x' }));
    await ok(side.post(`clients/${id}/revoke`));
  }

  const [atHome, outsider] = [await newParty(), await newManager(customerScope)];
  expect(await outsider.get(`clients/${atHome.id}`)).toBeRefused(...HIDDEN);
  expect(await ok(outsider.get(`clients?organization_id=${app.organizationId}`))).toEqual([]);
});
