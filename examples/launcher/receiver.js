// An app that accepts the launcher's token, with no dependencies. See docs/launcher.md.
//
//   SSO_CLIENT_ID=… SSO_KEY=… PORT=4000 node examples/launcher/receiver.js
import { createDecipheriv, createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import { createServer } from 'node:http';

const { SSO_CLIENT_ID, SSO_KEY, DOORWELL_URL, PORT = '4000' } = process.env;
if (!SSO_CLIENT_ID || !SSO_KEY) throw new Error('Set SSO_CLIENT_ID and SSO_KEY.');

// Each is a client_secret or an encryption_key. During a grace period, list the old and the new.
const keys = SSO_KEY.split(',').map((key) =>
  Buffer.from(key, key.length === 32 ? 'utf8' : 'base64'),
);

function decrypt(token) {
  const { iv, value, mac } = JSON.parse(Buffer.from(token, 'base64').toString());
  // The MAC comes first: an app that decrypts what it has not authenticated is a padding oracle.
  const key = keys.find((candidate) => {
    const expected = createHmac('sha256', candidate).update(`${iv}${value}`).digest();
    const sent = Buffer.from(mac, 'hex');
    return sent.length === expected.length && timingSafeEqual(sent, expected);
  });
  if (!key) throw new Error('The MAC is invalid.');
  const decipher = createDecipheriv('aes-256-cbc', key, Buffer.from(iv, 'base64'));
  return JSON.parse(Buffer.concat([decipher.update(value, 'base64'), decipher.final()]).toString());
}

async function userOf(token) {
  const payload = decrypt(token);
  if (payload.client_id !== SSO_CLIENT_ID) throw new Error('The token is for another app.');
  if (!(payload.expiry > Date.now() / 1000)) throw new Error('The token has expired.');

  // Only Doorwell knows whether it issued the token, and whether the user is still signed in.
  if (DOORWELL_URL) {
    const reply = await fetch(`${DOORWELL_URL}/api/v1/sso/verify?client_id=${SSO_CLIENT_ID}`, {
      headers: { authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(10_000),
    });
    if (!reply.ok) throw new Error('Doorwell did not verify the token.');
  }
  return payload;
}

/** Stands in for the app's own session store. */
const sessions = new Map();

async function handle(request, response) {
  const { pathname, searchParams } = new URL(request.url, 'http://localhost');
  if (pathname === '/sso') {
    const [user, id] = [await userOf(searchParams.get('token') ?? ''), randomUUID()];
    sessions.set(id, user);
    // Add `Secure` on https. The redirect takes the token out of the address bar.
    const cookie = `app_session=${id}; Path=/; HttpOnly; SameSite=Lax`;
    return response.writeHead(303, { 'set-cookie': cookie, location: '/' }).end();
  }
  const user = sessions.get(/(?:^|; )app_session=([^;]+)/.exec(request.headers.cookie ?? '')?.[1]);
  if (!user) throw new Error('Open this app from the launcher.');
  response.end(`Signed in as ${user.name} <${user.email}>`);
}

createServer((request, response) => {
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  handle(request, response).catch((error) => response.writeHead(401).end(error.message));
}).listen(Number(PORT), '127.0.0.1', () => console.log(`Receiver started on port ${PORT}`));
