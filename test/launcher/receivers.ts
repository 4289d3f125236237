import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { ok } from '../support/client.js';
import { Mailbox } from '../support/mailbox.js';
import { freePort } from '../support/stores.js';
import { launch, newSsoClient, remade, signedInVisitor, tampered } from './support.js';

const example = (name) =>
  fileURLToPath(new URL(`../../examples/launcher/${name}`, import.meta.url));

const COMMANDS = {
  node: () => [process.execPath, [example('receiver.js')]],
  php: (port) => ['php', ['-S', `127.0.0.1:${port}`, example('receiver.php')]],
};

/** Starts the example receivers, each until the end of its test. */
export function useReceivers() {
  const running = [];
  afterEach(() => running.splice(0).forEach((child) => child.kill()));

  return async (language, client, settings = {}) => {
    const PORT = await freePort();
    const env = {
      PATH: process.env.PATH,
      SSO_CLIENT_ID: client.client_id,
      SSO_KEY: client.client_secret,
      PORT,
      ...settings,
    };
    const child = spawn(...COMMANDS[language](PORT), { env });
    running.push(child);
    await new Promise((resolve, reject) => {
      for (const output of [child.stdout, child.stderr])
        output.on('data', (text) => text.includes('started') && resolve());
      once(child, 'exit').then(() => reject(new Error(`The ${language} receiver stopped`)), reject);
    });
    const url = `http://127.0.0.1:${PORT}`;
    const receive = async (token) => {
      const reply = await fetch(`${url}/sso?token=${encodeURIComponent(token)}`, {
        redirect: 'manual',
      });
      if (reply.status !== 303) return `${reply.status} ${await reply.text()}`;
      const cookie = reply.headers.getSetCookie().at(-1).split(';')[0];
      return (await fetch(url, { headers: { cookie } })).text();
    };
    return { url, receive };
  };
}

export function checkReceiver(doorwell, language) {
  const start = useReceivers();
  let app, visitor, client, token, welcome;

  beforeAll(async () => {
    app = await doorwell.newApp();
    const user = await new Mailbox(doorwell).verifiedUser(app, { name: 'Zoë 李' });
    visitor = await signedInVisitor(app, user);
    welcome = `Signed in as Zoë 李 <${user.email}>`;
  });

  beforeEach(async () => {
    client = await newSsoClient(app);
    token = await launch(visitor, client);
  });

  test.each(['client_secret', 'encryption_key'])('opens a token with the %s', async (form) => {
    const { receive } = await start(language, client, { SSO_KEY: client[form] });
    expect(await receive(token)).toBe(welcome);
  });

  test('checks the MAC, the expiry and the client', async () => {
    const { receive, url } = await start(language, client);
    const changed = (changes) => receive(remade(token, client.client_secret, changes));
    expect(await receive(tampered(token))).toBe('401 The MAC is invalid.');
    expect(await receive(await launch(visitor, await newSsoClient(app)))).toBe(
      '401 The MAC is invalid.',
    );
    expect(await changed({ expiry: Math.floor(Date.now() / 1000) - 1 })).toBe(
      '401 The token has expired.',
    );
    expect(await changed({ client_id: 'another' })).toBe('401 The token is for another app.');
    expect(await receive('nonsense')).toMatch(/^401 /);
    expect((await fetch(url)).status).toBe(401);
  });

  test('asks Doorwell, and so refuses a token that Doorwell did not issue', async () => {
    const { receive } = await start(language, client, { DOORWELL_URL: doorwell.url });
    expect(await receive(token)).toBe(welcome);
    expect(await receive(remade(token, client.client_secret))).toBe(
      '401 Doorwell did not verify the token.',
    );
  });

  test('holds two keys across a change of secret', async () => {
    const fresh = await ok(app.admin.post(`sso-clients/${client.id}/regenerate-secret`));
    const { receive } = await start(language, client, {
      SSO_KEY: `${fresh.encryption_key},${client.client_secret}`,
    });
    expect(await receive(token)).toBe(welcome);
    expect(await receive(await launch(visitor, client))).toBe(welcome);
  });
}
