import { isObject } from 'class-validator';
import type { FastifyRequest } from 'fastify';

function textOf(values: unknown, name: string): string | undefined {
  const value = (values as Record<string, unknown> | null | undefined)?.[name];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** A form's field as it was typed, to show it again or to tell the form's buttons apart. */
export function posted({ body }: FastifyRequest, name: string): string | undefined {
  return textOf(body, name);
}

export function queried({ query }: FastifyRequest, name: string): string | undefined {
  return textOf(query, name);
}

/** What the page's script got from the authenticator, if it got as far as that. */
export function postedCredential(request: FastifyRequest): object | undefined {
  try {
    const credential: unknown = JSON.parse(posted(request, 'credential') ?? '');
    return isObject(credential) ? credential : undefined;
  } catch {
    return undefined;
  }
}
