import type { FastifyReply, FastifyRequest } from 'fastify';

/** Lets a page on one of these origins read the reply. Never with credentials. */
export function allowOrigins(
  { headers: { origin } }: FastifyRequest,
  reply: FastifyReply,
  origins: readonly string[],
): void {
  reply.header('vary', 'origin');
  if (!origin || !origins.includes(origin)) return;
  reply.headers({
    'access-control-allow-origin': origin,
    'access-control-expose-headers': 'www-authenticate, retry-after',
  });
}
