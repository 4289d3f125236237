import { EXIT, Failure } from '../failure.js';
import { changeCredentials, type Login, readCredentials } from './credentials.js';

/** A token this close to its end might expire on the way. */
const EXPIRY_MARGIN_MS = 15_000;
/** Other commands may be waiting for this request's result. */
const TOKEN_TIMEOUT_MS = 30_000;

export type OAuthClient = Pick<Login, 'client_id' | 'org_slug' | 'token_endpoint'>;

/** The part of the API client that works without a token. */
interface Connection {
  readonly server: string;
  urlOf(path: string): URL;
  send(url: URL, init: RequestInit): Promise<Response>;
  jsonOf<T>(response: Response): Promise<T>;
  getPublic<T>(path: string): Promise<T>;
}

interface TokenReply {
  access_token?: string;
  refresh_token?: string;
  expires_in: number;
  error?: string;
  error_description?: string;
}

/** @param refused a token that the server has just turned down */
export async function currentAccessToken(api: Connection, refused?: string): Promise<string> {
  const isGood = ({ access_token, expires_at }: Login): boolean =>
    access_token !== refused && expires_at > Date.now() + EXPIRY_MARGIN_MS;
  const stored = readCredentials().servers[api.server];
  if (!stored) throw notSignedIn(api);
  if (isGood(stored)) return stored.access_token;

  return changeCredentials(async ({ servers }) => {
    const login = servers[api.server];
    if (login && isGood(login)) return login.access_token; // another command came first
    if (!login?.refresh_token) throw notSignedIn(api);
    const grant = { grant_type: 'refresh_token', refresh_token: login.refresh_token };
    return (servers[api.server] = await requestTokens(api, login, grant)).access_token;
  });
}

export async function requestTokens(
  api: Connection,
  { client_id, org_slug, token_endpoint }: OAuthClient,
  grant: Record<string, string>,
): Promise<Login> {
  const response = await postForm(api, token_endpoint, { ...grant, client_id });
  const reply = await api.jsonOf<TokenReply>(response);
  const { access_token, refresh_token } = reply;
  if (access_token) {
    const expires_at = Date.now() + reply.expires_in * 1000;
    return { client_id, org_slug, token_endpoint, access_token, refresh_token, expires_at };
  }
  const why = reply.error_description ?? `status ${response.status}`;
  if (response.status >= 429) throw new Failure(`No token was issued: ${why}`, EXIT.unavailable);
  throw new Failure(`The login is not valid. Run "doorwell login". (${why})`, EXIT.unauthorized);
}

/** RFC 7009: revoking the refresh token ends the whole grant. */
export async function revokeTokens(api: Connection, login: Login): Promise<void> {
  const { revocation_endpoint } = await api.getPublic<{ revocation_endpoint: string }>(
    `/${login.org_slug}/.well-known/openid-configuration`,
  );
  const { ok, status } = await postForm(api, revocation_endpoint, {
    client_id: login.client_id,
    token: login.refresh_token ?? login.access_token,
  });
  if (!ok) throw new Failure(`The server answered ${status}.`, EXIT.unavailable);
}

/** The server names its public address, which a tunnel or a container may not reach it by. */
function postForm(
  api: Connection,
  endpoint: string,
  form: Record<string, string>,
): Promise<Response> {
  return api.send(api.urlOf(new URL(endpoint).pathname), {
    method: 'POST',
    body: new URLSearchParams(form),
    signal: AbortSignal.timeout(TOKEN_TIMEOUT_MS),
  });
}

function notSignedIn({ server }: Connection): Failure {
  return new Failure(
    `Not signed in to ${server}. Run "doorwell login", or set DOORWELL_API_KEY.`,
    EXIT.unauthorized,
  );
}
