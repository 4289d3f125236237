import type { RelyingParty } from '../../../identity/clients/index.js';
import {
  invalidRequest,
  requestNotSupported,
  requestUriNotSupported,
  unsupportedResponseType,
} from '../protocol/errors.js';
import type { Parameters } from '../protocol/parameters.js';
import { requireGrantType } from '../protocol/privileges.js';
import { KNOWN_PARAMETERS } from './authorization-request.js';

export const RESPONSE_MODES = ['query', 'form_post'];
export const PROMPTS = ['none', 'login', 'consent', 'select_account', 'create'];

/** They travel on in a URL while the user signs in. */
const MAX_PARAMETER_BYTES = 8 * 1024;

type Rule = (parameters: Parameters, party: RelyingParty) => void;

/** What an authorization request must meet, whether it comes by browser or is pushed. */
export const REQUEST_RULES: readonly Rule[] = [
  limitSize,
  refuseRequestObjects,
  requireCodeResponseType,
  checkResponseMode,
  requireCodeGrant,
  checkCodeChallenge,
  checkPrompt,
  checkMaxAge,
];

function limitSize(parameters: Parameters): void {
  const kept = [parameters.pick(KNOWN_PARAMETERS), parameters.all('resource')];
  if (Buffer.byteLength(JSON.stringify(kept)) > MAX_PARAMETER_BYTES)
    throw invalidRequest({ message: 'The parameters are over the limit of 8 KB.' });
}

/** OpenID Connect Core §6.1 and §6.2: to ignore one would drop what the client meant to protect. */
function refuseRequestObjects(parameters: Parameters): void {
  if (parameters.get('request')) throw requestNotSupported();
  if (parameters.get('request_uri')) throw requestUriNotSupported();
}

/** RFC 6749 §3.1.1. The implicit grant is left out (RFC 9700 §2.1.2). */
function requireCodeResponseType(parameters: Parameters): void {
  if (parameters.required('response_type') !== 'code') throw unsupportedResponseType();
}

/** OAuth 2.0 Multiple Response Types §2.1 */
function checkResponseMode(parameters: Parameters): void {
  if (!RESPONSE_MODES.includes(parameters.get('response_mode') ?? 'query'))
    throw invalidRequest({ message: 'response_mode must be query or form_post.' });
}

/** RFC 6749 §4.1.2.1 */
function requireCodeGrant(_: Parameters, party: RelyingParty): void {
  requireGrantType(party, 'authorization_code');
}

/** RFC 7636 §4.4.1. With no method a challenge is `plain`, which RFC 9700 §2.1.1 advises against. */
function checkCodeChallenge(parameters: Parameters, { client }: RelyingParty): void {
  const method = parameters.get('code_challenge_method');
  if (!client.requirePkce && !method && !parameters.get('code_challenge')) return;
  const challenge = parameters.required('code_challenge');
  if (method !== 'S256') throw invalidRequest({ message: 'code_challenge_method must be S256.' });
  if (!/^[\w-]{43}$/.test(challenge))
    throw invalidRequest({ message: 'code_challenge must be a SHA-256 hash in base64url.' });
}

/** OpenID Connect Core §3.1.2.1, and Initiating User Registration §4.1 */
function checkPrompt(parameters: Parameters): void {
  const prompts = parameters.words('prompt');
  if (!prompts.every((prompt) => PROMPTS.includes(prompt)))
    throw invalidRequest({ message: `prompt must be among: ${PROMPTS.join(', ')}.` });
  if (prompts.includes('none') && prompts.length > 1)
    throw invalidRequest({ message: 'prompt=none must stand alone.' });
}

/** OpenID Connect Core §3.1.2.1 */
function checkMaxAge(parameters: Parameters): void {
  if (!/^\d{1,15}$/.test(parameters.get('max_age') ?? '0'))
    throw invalidRequest({ message: 'max_age must be a whole number of seconds.' });
}
