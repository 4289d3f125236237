import type { FastifyRequest } from 'fastify';
import { invalidRequest } from '../protocol/errors.js';
import { unverifiedClaims } from '../protocol/issuers.service.js';
import type { Parameters } from '../protocol/parameters.js';

const JWT_BEARER = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';

export interface Credentials {
  clientId: unknown;
  /** Each way to read the secret that was sent. */
  secrets: string[];
  assertion?: string;
}

/** Any other `Authorization` scheme, and `X-API-Key`, mean nothing here. */
export function credentialsOf(request: FastifyRequest, parameters: Parameters): Credentials {
  const clientId = parameters.get('client_id');
  const sent = [inBasicHeader(request), inBody(parameters), inAssertion(parameters)];
  const [credentials = { clientId, secrets: [] }, another] = sent.filter(
    (way) => way !== undefined,
  );
  // RFC 6749 §2.3
  if (another) throw invalidRequest({ message: 'Authenticate the client in one way only.' });
  if (clientId && clientId !== credentials.clientId)
    throw invalidRequest({ message: 'client_id does not match the credentials.' });
  return credentials;
}

/** RFC 6749 §2.3.1 wants both halves form-encoded, which many clients leave out. */
function inBasicHeader({ headers }: FastifyRequest): Credentials | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  if (!encoded) return undefined;
  const [clientId = '', ...rest] = Buffer.from(encoded, 'base64').toString().split(':');
  const secret = rest.join(':');
  return { clientId: formDecoded(clientId), secrets: secret ? [formDecoded(secret), secret] : [] };
}

function inBody(parameters: Parameters): Credentials | undefined {
  const secret = parameters.get('client_secret');
  return secret ? { clientId: parameters.get('client_id'), secrets: [secret] } : undefined;
}

/** RFC 7521 §4.2 */
function inAssertion(parameters: Parameters): Credentials | undefined {
  const assertion = parameters.get('client_assertion');
  if (!assertion) return undefined;
  if (parameters.get('client_assertion_type') !== JWT_BEARER)
    throw invalidRequest({ message: `client_assertion_type must be ${JWT_BEARER}.` });
  const clientId = parameters.get('client_id') ?? unverifiedClaims(assertion).sub;
  return { clientId, secrets: [], assertion };
}

function formDecoded(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    return text;
  }
}
