import type { Socket } from 'node:net';
import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { headerOf, unsupportedMediaType } from '../../platform/index.js';
import { routeOf } from './route.js';

const slowSenders = new WeakSet<Socket>();

export const isMultipart = (request: FastifyRequest): boolean =>
  /^\s*multipart\/form-data/i.test(headerOf(request, 'content-type') ?? '');

/** Lets the routes that declare `multipart` read such a body, and the others refuse it. */
export function installMultipart(fastify: FastifyInstance): void {
  // The plugin's two hooks would run on every route, to delete files that it saved. We save none.
  const withoutHooks = Object.create(fastify) as FastifyInstance;
  withoutHooks.addHook = () => withoutHooks;
  multipart(withoutHooks, {}, () => undefined);

  // Its parser serves every route, and to one with no reader the body would seem empty.
  fastify.addHook('preValidation', (request, _, done) => {
    const isRefused = isMultipart(request) && !request.is404 && !routeOf(request)?.multipart;
    done(isRefused ? unsupportedMediaType() : undefined);
  });
}

/**
 * Gives a large body longer to arrive than other requests have. It is for a handler to call, so
 * that only those whom the guard has let in can hold a connection that long.
 */
export async function withTimeToSend<T>(
  { socket }: FastifyRequest,
  seconds: number,
  read: () => Promise<T>,
): Promise<T> {
  const deadline = setTimeout(() => socket.destroy(), seconds * 1000).unref();
  slowSenders.add(socket);
  try {
    return await read();
  } finally {
    clearTimeout(deadline);
    slowSenders.delete(socket);
  }
}

export const hasTimeToSend = (socket: Socket): boolean => slowSenders.has(socket);
