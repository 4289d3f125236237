import { decodeJwt } from 'jose';
import { ok, race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { atApplication, DENIED, INVALID, NOT_FOUND, TAKEN } from '../support/operators.js';
import { TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
let app, api, user;

beforeEach(async () => {
  app = await doorwell.newApp();
  api = atApplication(app.admin, app);
  user = await app.newUser();
});

const define = (claim_name, claim_type = 'string', more = {}) =>
  api.post('claims', { claim_name, claim_type, ...more });
const valueOf = (claim, holder = user) => `claims/${claim.id}/users/${holder.id}`;
const sessionClaims = async () => decodeJwt((await ok(app.login(user))).access_token);

async function give(name, value, more = {}) {
  const claim = await ok(define(name, 'string', more));
  await ok(api.put(valueOf(claim), { value }));
  return claim;
}

test('a definition has its defaults, and keeps its name and type', async () => {
  const claim = await ok(define('plan'));
  expect(claim).toMatchObject({
    application_id: app.id,
    include_in_id_token: false,
    include_in_access_token: true,
    include_in_userinfo: true,
  });
  expect(await ok(api.get('claims'))).toEqual([claim]);
  expect(await define('plan', 'number')).toBeRefused(...TAKEN, 'plan');
  const path = `claims/${claim.id}`;
  expect(await api.put(path, { claim_type: 'json' })).toBeRefused(...INVALID, 'not a known');
  await ok(api.put(path, { description: 'What they pay for' }));
  expect(await ok(api.get(path))).toMatchObject({
    description: 'What they pay for',
    include_in_userinfo: true,
  });
  const elsewhere = atApplication(app.admin, await doorwell.newApp());
  expect(await elsewhere.delete(path)).toBeRefused(...NOT_FOUND, 'no such claim');
});

test('no claim takes a malformed or reserved name, or one that a token already has', async () => {
  const party = await TestParty.create(app);
  const scope = 'openid profile email roles';
  const tokens = await party.signIn(party.newVisitor(), user, { scope });
  const { claims_supported } = party.config.serverMetadata();
  const issued = [user.access_token, tokens.access_token, tokens.id_token].map(decodeJwt);
  const names = new Set([
    ...[...claims_supported, ...issued.flatMap(Object.keys)],
    ...['permissions', 'org_id', 'org_slug', 'nbf', 'azp', 'address', 'constructor'],
    ...['Plan', '1st', 'a-b', '', 'a'.repeat(101)],
  ]);
  // Applications could use this name before Doorwell did, so theirs goes on and replaces ours.
  expect(names.delete('workspace')).toBe(true);
  await ok(define('workspace'));
  for (const name of names) expect(await define(name)).toBeRefused(...INVALID, 'claim_name');
});

test('a value must be of the declared type, and comes back as it was set', async () => {
  const values = {
    string: ['12', ''],
    number: [0, -1.5],
    boolean: [false],
    json: [[], { a: null }],
  };
  for (const [type, fitting] of Object.entries(values)) {
    const claim = await ok(define(`a_${type}`, type));
    for (const value of Object.values(values).flat()) {
      const reply = await api.put(valueOf(claim), { value });
      if (!fitting.includes(value)) {
        expect(reply).toBeRefused(...INVALID, `of a_${type} must be`);
        continue;
      }
      const view = { user_id: user.id, claim_id: claim.id, claim_name: `a_${type}`, value };
      expect([reply.body.data, await ok(api.get(valueOf(claim)))]).toEqual([view, view]);
      expect((await sessionClaims())[`a_${type}`]).toEqual(value);
    }
    expect(await api.put(valueOf(claim), { value: null })).toBeRefused(...INVALID, 'required');
  }
  expect(await ok(api.get(`claims/users/${user.id}`))).toHaveLength(4);
});

test('each flag puts a claim in its own place, for its own application', async () => {
  const flags = ['include_in_id_token', 'include_in_access_token', 'include_in_userinfo'];
  for (const flag of flags)
    await give(flag, 'yes', Object.fromEntries(flags.map((name) => [name, name === flag])));
  const customIn = (claims) => Object.keys(claims).filter((name) => flags.includes(name));
  const placesAt = async (application) => {
    const party = await TestParty.create(application);
    const tokens = await party.signIn(party.newVisitor(), user);
    const session = await ok(application.login(user));
    return [
      tokens.claims(),
      ...[tokens, session].map(({ access_token }) => decodeJwt(access_token)),
      await ok(party.userinfo(tokens)),
      await ok(party.userinfo(session)),
    ].map(customIn);
  };

  const [id, access, userinfo] = flags.map((flag) => [flag]);
  expect(await placesAt(app)).toEqual([id, access, access, userinfo, userinfo]);
  const sibling = await doorwell.newApp({ organization_id: app.organizationId });
  expect((await placesAt(sibling)).flat()).toEqual([]);
});

test('every change shows in the next token', async () => {
  const claim = await give('plan', 'silver');
  const steps = [
    [() => api.put(valueOf(claim), { value: 'gold' }), 'gold'],
    [() => api.put(`claims/${claim.id}`, { include_in_access_token: false }), undefined],
    [() => api.put(`claims/${claim.id}`, { include_in_access_token: true }), 'gold'],
    [() => api.delete(valueOf(claim)), undefined],
    [() => api.put(valueOf(claim), { value: 'iron' }), 'iron'],
    [() => api.delete(`claims/${claim.id}`), undefined],
  ];
  expect((await sessionClaims()).plan).toBe('silver');
  for (const [change, expected] of steps) {
    await ok(change());
    expect((await sessionClaims()).plan).toBe(expected);
  }
  expect(await ok(api.get(`claims/users/${user.id}`))).toEqual([]);
});

test('a standard claim wins, even over one that got into the database under its name', async () => {
  const { id } = await give('plan', 'someone-else', { include_in_id_token: true });
  await doorwell.sql(`UPDATE claim_definitions SET name = 'sub' WHERE id = $1`, [id]);
  const party = await TestParty.create(app);
  const tokens = await party.signIn(party.newVisitor(), user);
  const everywhere = [
    ...[await sessionClaims(), tokens.claims(), decodeJwt(tokens.access_token)],
    await ok(party.userinfo(tokens)),
  ];
  expect(everywhere.map(({ sub }) => sub)).toEqual(Array(4).fill(user.id));
});

test("a user's values stay within 4 KB together, and such a token still works", async () => {
  const claims = await Promise.all([0, 1, 2, 3, 4, 5].map((n) => ok(define(`c${n}`))));
  const { tally, replies } = await race(6, (n) =>
    api.put(valueOf(claims[n]), { value: 'é'.repeat(505) }),
  );
  expect(tally).toEqual({ 200: 4, VALIDATION_INVALID_FORMAT: 2 });
  expect(replies.find(({ status }) => status === 400)).toBeRefused(...INVALID, 'limit is 4096');
  const { access_token } = await ok(app.login(user));
  expect(access_token.length).toBeLessThan(8000);
  await ok(app.public.bearer(access_token).get(`users/${user.id}/roles`));
});

test('an application has at most 100 claims', async () => {
  await doorwell.sql(
    `INSERT INTO claim_definitions (application_id, name, type)
     SELECT $1, 'old' || n, 'string' FROM generate_series(1, 98) n`,
    [app.id],
  );
  expect((await race(5, (n) => define(`c${n}`))).tally).toEqual({
    201: 2,
    VALIDATION_INVALID_FORMAT: 3,
  });
  expect(await define('more')).toBeRefused(...INVALID, '100 claims per application');
});

test("a customer's user has values once the application is offered, set by someone over both", async () => {
  const customer = await doorwell.newApp();
  const [claim, buyer] = [await ok(define('plan')), await customer.register()];
  const setBy = (operator) =>
    atApplication(operator, app).put(valueOf(claim, buyer), { value: 'gold' });
  expect(await setBy(app.admin)).toBeRefused(404, 'USER_NOT_FOUND');

  const party = await TestParty.offer(doorwell, app, customer);
  const [vendors, customers] = [app, customer].map((of) => [
    'org-manager',
    `org:${of.organizationId}`,
  ]);
  expect(await setBy(await doorwell.newOperator(vendors))).toBeRefused(404, 'USER_NOT_FOUND');
  for (const one of [vendors, customers])
    expect(await setBy(await doorwell.newOperator(one, 'auditor'))).toBeRefused(
      ...DENIED,
      'user:update',
    );
  await ok(setBy(await doorwell.newOperator(vendors, customers)));
  const { access_token } = await party.signIn(party.newVisitor(), buyer);
  expect(decodeJwt(access_token).plan).toBe('gold');
});

test('a value goes with its user, and was never in the audit log', async () => {
  await give('diagnosis', 'a-private-matter');
  expect(await doorwell.dump()).toContain('a-private-matter');
  await ok(app.backend.delete(`users/${user.id}`));
  expect(await doorwell.dump()).not.toContain('a-private-matter');
});
