import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually } from '../support/client.js';
import { Browser } from './browser.js';

// A connection's address cannot change once it has users, so the port is fixed. It lies below the
// ports that systems hand out.
const PORT = 28417;
export const UPSTREAM_HOST = `127.0.0.1:${PORT}`;

/** Plays GitHub for one account, and gives a token only for the right secret. */
async function startProvider(secret, email) {
  const server = http.createServer(async (request, response) => {
    const isRight = new URLSearchParams(await text(request)).get('client_secret') === secret;
    const replies = {
      '/login/oauth/access_token': isRight ? { access_token: 'token' } : { error: 'bad_secret' },
      '/api/v3/user': { id: 1969, login: 'linus' },
      '/api/v3/user/emails': [{ email, primary: true, verified: true }],
    };
    response.setHeader('connection', 'close');
    response.end(JSON.stringify(replies[request.url.split('?')[0]]));
  });
  // Another run of the tests may hold the port for a moment.
  await eventually(() => once(server.listen(PORT, '127.0.0.1'), 'listening').catch(() => false));
  return server;
}

/** Signs in through a connection, whose provider gives this address. @returns the last page */
export async function signInUpstream(server, { sign_in_url, client_secret }, email) {
  const provider = await startProvider(client_secret, email);
  try {
    const browser = new Browser(server.url);
    const { searchParams } = (await browser.open(sign_in_url)).leadsTo;
    const answer = new URLSearchParams({ code: 'code', state: searchParams.get('state') });
    return await browser.open(`${searchParams.get('redirect_uri')}?${answer}`);
  } finally {
    provider.close();
  }
}
