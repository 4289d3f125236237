import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  ApiError,
  internalError,
  invalidFormat,
  isDatabaseUnavailable,
  Logger,
  notFound,
  payloadTooLarge,
  replyOf,
  requestOf,
  unavailable,
  unsupportedMediaType,
} from '../../platform/index.js';
import { MissingPages } from './missing-pages.js';
import { traceFieldsOf } from './request-id.js';
import { routeOf } from './route.js';

/** Every failed request ends here. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly logger: Logger,
    private readonly missingPages: MissingPages,
  ) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const request = requestOf(host);
    const reply = replyOf(host);
    const error = toApiError(thrown, request);
    if (error.status >= 500 && error !== thrown) {
      this.logger.error(
        { err: thrown, request_id: request.id, ...traceFieldsOf(request) },
        'Request failed',
      );
    }
    request.refusal = error;
    if (reply.sent) return;

    reply.status(error.status);
    const { retryAfterSeconds } = error.options;
    if (retryAfterSeconds !== undefined) reply.header('retry-after', retryAfterSeconds);

    const render = routeOf(request)?.renderError ?? this.missingPages.rendererFor(error, request);
    if (render) render(error, request, reply);
    else reply.type('application/json').send(errorBody(error, request.id));
  }
}

export function errorBody(error: ApiError, requestId: string): object {
  return {
    error: {
      code: error.code,
      message: error.message,
      details: error.options.details,
      request_id: requestId,
      timestamp: new Date().toISOString(),
    },
  };
}

function toApiError(thrown: unknown, request: FastifyRequest): ApiError {
  if (thrown instanceof ApiError) return thrown;
  if (isDatabaseUnavailable(thrown)) return unavailable({ retryAfterSeconds: 1 });
  if (!(thrown instanceof HttpException) || thrown.getStatus() >= 500) return internalError();
  switch (thrown.getStatus()) {
    case 404:
      return notFound({ message: 'There is no such route.' });
    case 413:
      return payloadTooLarge({
        message: `The request body is over the limit of ${request.routeOptions.bodyLimit / 1024} KB.`,
      });
    case 415:
      return unsupportedMediaType();
    default:
      return invalidFormat({ message: thrown.message });
  }
}
