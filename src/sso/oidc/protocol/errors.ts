import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError, defineError, type ErrorKind } from '../../../platform/index.js';

const refusal = (code: string, description: string): ErrorKind =>
  defineError(400, code, description);

// RFC 6749 §4.1.2.1 and §5.2
export const invalidRequest = refusal('invalid_request', 'The request is not well formed.');
export const invalidClient = defineError(401, 'invalid_client', 'Client authentication failed.');
export const invalidGrant = refusal(
  'invalid_grant',
  'The grant is wrong, used, expired or revoked.',
);
export const invalidScope = refusal('invalid_scope', 'The client may not ask for this scope.');
export const unauthorizedClient = refusal(
  'unauthorized_client',
  'The client lacks this grant type.',
);
export const unsupportedGrantType = refusal(
  'unsupported_grant_type',
  'No such grant type is offered.',
);
export const unsupportedResponseType = refusal(
  'unsupported_response_type',
  'response_type must be code.',
);
export const accessDenied = refusal('access_denied', 'The user denied the request.');

// OpenID Connect Core §3.1.2.6
export const loginRequired = refusal('login_required', 'The user has to sign in.');
export const interactionRequired = refusal(
  'interaction_required',
  'The user has to choose a workspace.',
);
export const consentRequired = refusal('consent_required', 'The user has to give consent.');
export const requestNotSupported = refusal(
  'request_not_supported',
  'Request objects are not supported.',
);
export const requestUriNotSupported = refusal(
  'request_uri_not_supported',
  'request_uri must come from a pushed authorization request.',
);
export const invalidRequestUri = refusal(
  'invalid_request_uri',
  'request_uri is wrong, used or expired.',
);

// RFC 6750 §3.1
export const invalidToken = defineError(
  401,
  'invalid_token',
  'The access token is missing, wrong, expired or revoked.',
);
export const insufficientScope = defineError(
  403,
  'insufficient_scope',
  "This needs a user's token with the openid scope.",
);

// RFC 7591 §3.2.2
export const invalidRedirectUri = refusal('invalid_redirect_uri', 'A redirect URI is not valid.');
export const invalidClientMetadata = refusal('invalid_client_metadata', 'A field is not valid.');

// RFC 8628 §3.5
export const authorizationPending = refusal(
  'authorization_pending',
  'The user has not answered yet.',
);
export const slowDown = refusal('slow_down', 'Poll less often.');
export const expiredToken = refusal('expired_token', 'The device code has expired.');

// RFC 8707 §2
export const invalidTarget = refusal('invalid_target', 'The client may not ask for this resource.');

/** For refusals that did not arise in the protocol: a limit, an outage, a closed organization. */
const CODE_BY_STATUS: Record<number, string> = {
  403: 'access_denied',
  410: 'access_denied',
  429: 'temporarily_unavailable',
  500: 'server_error',
  503: 'temporarily_unavailable',
};

/** The protocol's codes are in lower case, and our own in upper case. */
export function isOAuthError(error: unknown): error is ApiError {
  return error instanceof ApiError && error.code === error.code.toLowerCase();
}

export function oauthErrorFields(error: ApiError): { error: string; error_description: string } {
  return {
    error: isOAuthError(error) ? error.code : codeFor(error),
    // RFC 6749 §5.2 allows only these characters.
    error_description: error.message.replace(/[^ !#-[\]-~]/g, '?').slice(0, 500),
  };
}

function codeFor({ status }: ApiError): string {
  return CODE_BY_STATUS[status] ?? invalidRequest.code;
}

export function renderOAuthError(
  error: ApiError,
  request: FastifyRequest,
  reply: FastifyReply,
): void {
  const fields = oauthErrorFields(error);
  const challenge = challengeFor(error, request);
  if (challenge) reply.header('www-authenticate', challenge);
  if (error.status === 415) {
    reply.status(400);
    fields.error_description = 'Send the body as a form or as JSON.';
  }
  reply.type('application/json').send(fields);
}

/** RFC 6749 §5.2 and RFC 6750 §3 */
function challengeFor({ code }: ApiError, { headers }: FastifyRequest): string | undefined {
  if (code === invalidClient.code && /^Basic /i.test(headers.authorization ?? ''))
    return 'Basic realm="oauth"';
  if (code === invalidToken.code || code === insufficientScope.code)
    return `Bearer realm="oauth"${headers.authorization ? `, error="${code}"` : ''}`;
  return undefined;
}
