import { isObject } from 'class-validator';
import type { FastifyRequest } from 'fastify';
import { isWrite } from '../../../platform/index.js';
import { invalidRequest } from './errors.js';

/** Room for a JWT with many claims. */
const MAX_LENGTH = 16 * 1024;

export type RawParameters = Record<string, unknown>;

/** A request's parameters, by the rules of RFC 6749 §3.1: empty is absent, and none may repeat. */
export class Parameters {
  constructor(private readonly raw: RawParameters) {}

  /** A POST's body or a GET's query, and never a mix of the two. */
  static of(request: FastifyRequest): Parameters {
    const raw = (isWrite(request) ? request.body : request.query) ?? {};
    if (!isObject<RawParameters>(raw))
      throw invalidRequest({ message: 'The body must be a form or a JSON object.' });
    return new Parameters(raw);
  }

  get(name: string): string | undefined {
    return asText(name, this.raw[name]);
  }

  required(name: string): string {
    const value = this.get(name);
    if (value === undefined) throw invalidRequest({ message: `${name} is required.` });
    return value;
  }

  /** The distinct items of a space-separated list. */
  words(name: string): string[] {
    return [...new Set(this.get(name)?.split(' ').filter(Boolean))];
  }

  /** For a parameter that may be repeated. */
  all(name: string): string[] {
    return [this.raw[name]].flat().flatMap((value) => asText(name, value) ?? []);
  }

  pick(names: readonly string[]): Record<string, string> {
    const entries = names.map((name) => [name, this.get(name)]);
    return Object.fromEntries(entries.filter(([, value]) => value)) as Record<string, string>;
  }
}

function asText(name: string, value: unknown): string | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string')
    throw invalidRequest({ message: `${name} must be sent once, as text.` });
  if (value.length > MAX_LENGTH)
    throw invalidRequest({ message: `${name} must be at most ${MAX_LENGTH} characters.` });
  if (value.includes('\0') || !value.isWellFormed())
    throw invalidRequest({ message: `${name} must be valid Unicode, with no NUL character.` });
  return value;
}

/** Appends to a URI and leaves its own query as it is, byte for byte (RFC 6749 §3.1.2). */
export function withQuery(uri: string, parameters: Record<string, string>): string {
  const query = Object.entries(parameters)
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
    .join('&');
  return query ? `${uri}${uri.includes('?') ? '&' : '?'}${query}` : uri;
}
