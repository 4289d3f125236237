import { decodeJwt, decodeProtectedHeader } from 'jose';
import { FirstRunService } from '../../src/app/bootstrap/index.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { IssuerJwtService } from '../../src/identity/signing-keys/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import {
  builtInOf,
  clientOf,
  cliParty,
  DENIED,
  INVALID,
  LOOPBACK,
  PROTECTED,
} from '../support/operators.js';
import { DEVICE_GRANT, TestParty } from '../support/relying-party.js';

const doorwell = useDoorwell();
let admin, builtIn, cli;

beforeAll(async () => {
  admin = await doorwell.admin();
  [builtIn, cli] = [await builtInOf(admin), await cliParty(doorwell)];
});

const using = (token) => doorwell.anonymous.at('/api/admin').bearer(token);
const probe = (token) => using(token).get('organizations');
const findCliClient = async () => (await ok(admin.get('clients?search=doorwell-cli')))[0];

async function signIn(role = 'auditor', scope = 'openid offline_access') {
  const { account } = await doorwell.newOperator(role);
  return { account, tokens: await cli.signIn(cli.newVisitor(), account, { ...LOOPBACK, scope }) };
}

async function expectInvalid(token, reason) {
  const reply = await probe(token);
  expect(reply).toBeRefused(401, 'AUTH_TOKEN_INVALID');
  expect(doorwell.logOf(reply).reason).toBe(reason);
}

test('the metadata is public, and agrees with discovery', async () => {
  const { issuer, authorization_endpoint, token_endpoint, end_session_endpoint } =
    cli.config.serverMetadata();
  expect((await doorwell.anonymous.get('/api/admin/metadata')).body).toEqual({
    ...{ issuer, authorization_endpoint, token_endpoint, end_session_endpoint },
    org_slug: 'doorwell-admin',
    client_id: 'doorwell-cli',
  });
});

test("the token has its operator's rights on both APIs, and refreshes", async () => {
  const app = await doorwell.newApp();
  const { account, tokens } = await signIn('org-manager');
  expect(decodeProtectedHeader(tokens.access_token).alg).toBe('ES256');
  const operator = using((await ok(cli.refresh(tokens))).access_token);

  const { id } = await ok(operator.post('organizations', { name: 'By token' }));
  expect(
    await doorwell.sql('SELECT actor_id FROM audit_entries WHERE organization_id = $1', [id]),
  ).toEqual([{ actor_id: account.id }]);
  expect(await operator.get('config')).toBeRefused(...DENIED, 'config:read');
  await ok(operator.get(`${app.path}/roles`));
  expect(await operator.post(`${app.path}/api-keys`)).toBeRefused(...DENIED, 'app:update');
  expect((await ok(operator.get('/api/dashboard/me'))).user.id).toBe(account.id);
});

test('the flow needs PKCE and the loopback address', async () => {
  const noPkce = { ...LOOPBACK, code_challenge: undefined, code_challenge_method: undefined };
  expect(await cli.answerTo(cli.newVisitor(), noPkce)).toMatchObject({
    error: 'invalid_request',
    error_description: expect.stringContaining('code_challenge'),
  });
  for (const redirect_uri of ['https://app.example.com/callback', 'http://127.0.0.1:1/other']) {
    const { url } = await cli.begin({ redirect_uri });
    expect(await cli.newVisitor().open(url)).toBeErrorPage(400, 'redirect_uri');
  }
});

test('an account with no operator role gets no code', async () => {
  const { account } = await doorwell.newOperator();
  const { leadsTo } = await cli.newVisitor().goThrough((await cli.begin(LOOPBACK)).url, account);
  expect(leadsTo.searchParams.get('error')).toBe('access_denied');
  expect(leadsTo.searchParams.has('code')).toBe(false);
});

describe('a token stops working', () => {
  test('with its last role', async () => {
    const { account, tokens } = await signIn();
    await ok(probe(tokens.access_token));
    await ok(admin.delete(`users/${account.id}/roles/${builtIn.roles.auditor}`));
    expect(await probe(tokens.access_token)).toBeRefused(401, 'AUTH_TOKEN_INVALID', 'no operator');
    expect(await cli.refresh(tokens)).toBeOAuthError(400, 'invalid_grant');
  });

  test('when its operator is no longer active', async () => {
    const { account, tokens } = await signIn();
    await ok(probe(tokens.access_token));
    await doorwell.setUserStatus(account.id, 'suspended');
    expect(await probe(tokens.access_token)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  });

  test.each(['access_token', 'refresh_token'])('when the %s is revoked', async (kind) => {
    const { tokens } = await signIn();
    await ok(probe(tokens.access_token));
    await ok(cli.post('auth/revoke', { token: tokens[kind] }));
    expect(await probe(tokens.access_token)).toBeRefused(401, 'AUTH_TOKEN_REVOKED');
  });
});

describe('what is no operator', () => {
  const FOREIGN = 'no access token of the operators';

  test('an ID token, or a token that is altered, expired or for another audience', async () => {
    const { tokens } = await signIn();
    const claims = decodeJwt(tokens.access_token);
    const { organization } = await doorwell.get(TenancyService).builtIn();
    const sign = (more, ttl) =>
      doorwell.get(IssuerJwtService).sign(organization, 'at+jwt', { ...claims, ...more }, ttl);
    const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');
    const [header, payload, signature] = tokens.access_token.split('.');
    const unsigned = { ...decodeProtectedHeader(tokens.access_token), alg: 'none' };

    await ok(probe(await sign({}, 600)));
    expect(await probe(await sign({}, -1))).toBeRefused(401, 'AUTH_TOKEN_EXPIRED');
    await expectInvalid(
      await sign({ aud: 'https://api.example.com' }, 600),
      'for another audience',
    );
    await expectInvalid([header, encode({ ...claims, scope: 'x' }), signature].join('.'), FOREIGN);
    await expectInvalid(`${encode(unsigned)}.${payload}.`, FOREIGN);
    await expectInvalid(tokens.id_token, 'not a tenant route');
  });

  test("a tenant's user, even with a role called super-admin", async () => {
    const app = await doorwell.newApp();
    const [user, party] = [await app.register(), await TestParty.create(app)];
    const role = await app.newRole(['*:*', 'org:read'], { name: 'super-admin' });
    await ok(admin.post(`users/${user.id}/roles`, { roleId: role.id }));
    await expectInvalid((await party.signIn(party.newVisitor(), user)).access_token, FOREIGN);
  });

  test("a built-in client's own token, or any token of a self-registered one", async () => {
    const client = await ok(admin.post('clients', clientOf(builtIn)));
    const party = await new TestParty(doorwell.anonymous, cli.issuer, client).discover();
    const machine = await ok(party.token({ grant_type: 'client_credentials' }));
    await expectInvalid(machine.access_token, "a client's own token");

    const { account } = await doorwell.newOperator('auditor');
    const { access_token } = await party.signIn(party.newVisitor(), account);
    await ok(probe(access_token));
    const mark = 'UPDATE clients SET self_registered = true WHERE id = $1';
    await doorwell.sql(mark, [client.id], [`client:${client.id}`]);
    await expectInvalid(access_token, 'not a client of the built-in application');
  });
});

test('a client of the built-in application needs PKCE, and has no device grant', async () => {
  const create = (fields) => admin.post('clients', clientOf(builtIn, fields));
  expect(await create({ require_pkce: false })).toBeRefused(...INVALID, 'require_pkce');
  expect(await create({ allowed_grant_types: [DEVICE_GRANT] })).toBeRefused(...INVALID, 'device');
});

describe("the CLI's client", () => {
  test('can be renamed, but not ended or redirected', async () => {
    const { id, redirect_uris } = await findCliClient();
    for (const reply of [
      await admin.post(`clients/${id}/revoke`),
      await admin.post(`clients/${id}/deactivate`),
      await admin.put(`clients/${id}`, { is_active: false }),
      await admin.put(`clients/${id}`, { redirect_uris: ['https://app.example.com/'] }),
      await admin.delete(`${builtIn.path}/oidc/clients/${id}`),
      await admin.delete(`/api/dashboard/applications/${builtIn.id}/oidc-clients/${id}`),
    ]) {
      expect(reply).toBeRefused(...PROTECTED, "CLI's client");
    }
    await ok(admin.put(`clients/${id}`, { name: 'Terminal', redirect_uris }));
  });

  test('is made once by nodes that start together without it', async () => {
    await doorwell.sql(`DELETE FROM clients WHERE public_id = 'doorwell-cli'`);
    await Promise.all([1, 2, 3].map(() => doorwell.get(FirstRunService).ensure()));
    expect(
      await doorwell.sql(`SELECT type, status FROM clients WHERE name = 'Doorwell CLI'`),
    ).toEqual([{ type: 'public', status: 'active' }]);
  });
});
