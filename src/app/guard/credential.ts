import type { FastifyRequest } from 'fastify';
import { bearerOf, headerOf } from '../../platform/index.js';

/** Bearer wins if both come. */
export function headerCredentialOf(request: FastifyRequest): string | undefined {
  return bearerOf(request) ?? headerOf(request, 'x-api-key');
}

/** Where the request comes from, to spread into a caller. */
export function originOf({ caller }: FastifyRequest): {
  ip: string | null;
  userAgent: string | null;
} {
  return { ip: caller.ip, userAgent: caller.userAgent };
}
