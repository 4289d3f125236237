// All tabs share one sign-in, in localStorage. Each keeps its own access tokens, in sessionStorage.

const { tenantApi } = await (await fetch('/config.json')).json();

export const user = () => JSON.parse(localStorage.getItem('user'));

const tokenKey = (workspaceId) => `${user()?.id} in ${workspaceId}`;

export function keepSession({ refresh_token, user: { id, email } }) {
  localStorage.setItem('refresh_token', refresh_token);
  localStorage.setItem('user', JSON.stringify({ id, email }));
}

function forgetSession() {
  localStorage.clear();
  sessionStorage.clear();
}

// Another tab has signed in or out, unless it has only refreshed.
addEventListener('storage', ({ key }) => {
  if (key === 'refresh_token') return;
  sessionStorage.clear();
  location.reload();
});

async function send(method, url, body, headers) {
  const response = await fetch(url, {
    method,
    headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
    body: JSON.stringify(body),
  });
  const reply = response.status === 204 ? {} : await response.json();
  if (response.ok) return reply.data;
  const message = reply.error?.message ?? reply.message;
  throw Object.assign(new Error(message), { status: response.status });
}

/** Posts to one of Doorwell's public routes, so passwords never pass through the notes API. */
export const asVisitor = (path, body) => send('POST', tenantApi + path, body);

/** Calls Doorwell with the user's own token. */
export const asUser = (method, path, body) => withToken(null, method, tenantApi + path, body);

/** Calls the notes API, which reads the workspace from the token. */
export const notesOf = ({ id }, method, body) => withToken(id, method, '/api/notes', body);

/** When the access token has expired, gets a new one and tries once more. */
async function withToken(workspaceId, method, url, body) {
  const attempt = (token) => send(method, url, body, { authorization: `Bearer ${token}` });
  const token = sessionStorage.getItem(tokenKey(workspaceId)) ?? (await refresh(workspaceId));
  return attempt(token).catch(async (error) => {
    if (error.status !== 401) throw error;
    return attempt(await refresh(workspaceId));
  });
}

/** A refresh token works once, so tabs take turns with it. */
const inTurn = (work) =>
  navigator.locks.request('session', () => work(localStorage.getItem('refresh_token')));

const refresh = (workspace_id) =>
  inTurn(async (refresh_token) => {
    try {
      const auth = await asVisitor('users/token/refresh', { refresh_token, workspace_id });
      keepSession(auth);
      sessionStorage.setItem(tokenKey(workspace_id), auth.access_token);
      return auth.access_token;
    } catch (error) {
      // Only a refusal ends the session. A 503 or a lost connection does not.
      if (error.status === 401) forgetSession();
      throw error;
    }
  });

export const signOut = () =>
  inTurn((refresh_token) => {
    forgetSession();
    return asVisitor('users/logout', { refresh_token });
  });
