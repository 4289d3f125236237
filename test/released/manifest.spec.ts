import { decodeJwt } from 'jose';
import { Cli } from '../support/cli.js';
import { ok } from '../support/client.js';
import { TestApp } from '../support/deployment.js';
import { ServerProcess } from '../support/processes.js';
import { createStores } from '../support/stores.js';
import { Browser, clientRequest } from './browser.js';
import { losses } from './losses.js';
import { RELEASES } from './releases.js';

describe.each(RELEASES)('the manifests of %s, applied to a new server', (_, release) => {
  const manifest = release.json('manifest.json');
  const user = release.json('secrets.json').users.provisioned;
  let stores, server, admin, app, credentials;

  beforeAll(async () => {
    stores = await createStores();
    server = new ServerProcess(stores.env);
    admin = await (await server.start()).admin();
    const cli = await new Cli().login(server);
    const provision = (name) =>
      cli.json('provision --mode overwrite --force', '-f', release.file(name));
    ({ credentials } = await provision('manifest.json'));
    await provision('manifest-users.json');
    app = new TestApp(server, await ok(admin.get('applications/notes')), admin);
    app.key = (await ok(app.operator.post('api-keys'))).key;
  });

  afterAll(async () => {
    await server?.stop();
    await stores?.drop();
  });

  test('come out of an export whole', async () => {
    const exported = await ok(admin.get('export/manifest'));
    expect(losses(manifest, { ...exported, exported_at: manifest.exported_at })).toEqual([]);
  });

  test('give a user their password and their claim', async () => {
    const { access_token } = await ok(app.login(user));
    expect(decodeJwt(access_token).plan).toBe('silver');
  });

  test('give a user their role, in its scope alone', async () => {
    const { sub } = decodeJwt((await ok(app.login(user))).access_token);
    expect(await app.can(sub, 'posts:read', { scope: 'workspace:1' })).toBe(true);
    expect(await app.can(sub, 'posts:read', { scope: 'workspace:2' })).toBe(false);
  });

  test('let a client sign users in under its old id', async () => {
    const { client_id } = manifest.clients.find(({ name }) => name === 'Web');
    const { client_secret } = credentials.find((client) => client.client_id === client_id);
    const request = clientRequest(server, { client_id, client_secret }, { scope: 'openid' });
    const tokens = await request.exchange(
      await new Browser(server.url).goThrough(request.url, user),
    );
    expect(decodeJwt(tokens.id_token).aud).toBe(client_id);
  });
});
