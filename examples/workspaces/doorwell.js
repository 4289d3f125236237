// All that this API asks of Doorwell: who is calling, and what they may do in a workspace.

import { createRemoteJWKSet, errors, jwtVerify } from 'jose';

const { DOORWELL_URL, DOORWELL_ISSUER, DOORWELL_APPLICATION_ID, DOORWELL_API_KEY } = process.env;
if (!DOORWELL_API_KEY) throw new Error('Run setup.js first: see README.md');

export const tenantApi = new URL(`/api/v1/applications/${DOORWELL_APPLICATION_ID}/`, DOORWELL_URL);

const refusal = (statusCode, message) => Object.assign(new Error(message), { statusCode });

const unavailable = () => refusal(503, 'Doorwell is not available. Try again in a moment.');

const keys = createRemoteJWKSet(new URL(`${DOORWELL_ISSUER}/.well-known/jwks.json`));

/** Needs no call to Doorwell once its public keys have been fetched. */
export async function authenticate(authorization = '') {
  const expected = { issuer: DOORWELL_ISSUER, audience: DOORWELL_APPLICATION_ID };
  const token = authorization.replace(/^Bearer /, '');
  const { payload } = await jwtVerify(token, keyFor, expected).catch((error) => {
    throw error.statusCode ? error : refusal(401, 'Sign in first.');
  });
  // The same keys sign other kinds of token.
  if (payload.token_use !== 'session') throw refusal(401, 'Sign in first.');
  return { id: payload.sub, email: payload.email, workspace: payload.workspace };
}

/** Keys that cannot be fetched say nothing about the token, and must not sign its user out. */
function keyFor(header) {
  return keys(header).catch((error) => {
    const isForeign =
      error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JOSENotSupported;
    throw isForeign ? error : unavailable();
  });
}

/** Asked on every request: a token may be older than its user's removal, and this never is. */
export async function authorize({ id, workspace }, permission) {
  if (!workspace) throw refusal(403, 'Choose a workspace first.');
  const response = await fetch(new URL('authz/check', tenantApi), {
    method: 'POST',
    headers: { 'x-api-key': DOORWELL_API_KEY, 'content-type': 'application/json' },
    body: JSON.stringify({ user_id: id, permission, scope: workspace.scope }),
    signal: AbortSignal.timeout(10_000),
  }).catch(() => Promise.reject(unavailable()));
  // Also a 401 or 403, which is about our key and no answer to pass on to the user.
  if (!response.ok) throw refusal(502, `Doorwell answered the check with ${response.status}.`);
  const { allowed } = await response.json();
  if (!allowed) throw refusal(403, `You need ${permission} in ${workspace.slug}.`);
}
