import {
  type CallHandler,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  PayloadTooLargeException,
  type Type,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-fastify/multipart';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { Observable } from 'rxjs';
import { isMultipart } from '../../../core/routing/index.js';
import {
  type ApiError,
  defineField,
  headerOf,
  parseInput,
  payloadTooLarge,
  requestOf,
  rule,
} from '../../../platform/index.js';

const MAX_ICON_BYTES = 2 * 1024 * 1024;
const LIMITS = { fileSize: MAX_ICON_BYTES, fieldSize: 16 * 1024, parts: 16 };
const MAX_BODY_BYTES = LIMITS.fileSize + LIMITS.parts * LIMITS.fieldSize;

/** A form has no null, so there an empty value clears these. */
const CLEARABLE = new Set(['description', 'required_permission', 'icon']);

const iconTooLarge = (): ApiError =>
  payloadTooLarge({
    message: 'icon must be at most 2 MB',
    details: { icon: ['icon must be at most 2 MB'] },
  });

/** A file in a request. Its bytes are private, so that validation does not walk through them. */
export class Upload {
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get bytes(): Buffer {
    return this.#bytes;
  }
}

export function IconFile(): PropertyDecorator {
  return defineField(
    { optional: true, nullable: true, description: 'A PNG or JPEG of at most 2 MB.' },
    {
      schema: { type: 'string', format: 'binary' },
      rules: [
        rule('must be a file in a multipart body', (value: unknown) => value instanceof Upload),
      ],
    },
  );
}

/** Reads a multipart body, once the guard has let its sender in. */
@Injectable()
export class MultipartReader extends FileInterceptor('icon', { limits: LIMITS }) {
  override async intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Promise<Observable<unknown>> {
    const request = requestOf(context);
    if (Number(headerOf(request, 'content-length')) > MAX_BODY_BYTES) throw iconTooLarge();
    try {
      return await super.intercept(context, next);
    } catch (error) {
      throw error instanceof PayloadTooLargeException ? iconTooLarge() : error;
    }
  }
}

const ParsedBody = createParamDecorator((type: Type<object>, context: ExecutionContext): object => {
  const request = requestOf(context);
  if (!isMultipart(request))
    return parseInput(type, request.body === undefined ? {} : request.body);

  const { body, file } = request as unknown as { body: object; file?: { buffer: Buffer } };
  const fields = Object.entries(body).map(([name, value]): [string, unknown] => [
    name,
    value === '' && CLEARABLE.has(name) ? null : value,
  ]);
  if (file) fields.push(['icon', new Upload(file.buffer)]);
  return parseInput(type, Object.fromEntries(fields), true);
});

/** `@Body()`, for a controller that uses `MultipartReader`. */
export function JsonOrMultipart(type: Type<object>): ParameterDecorator {
  return (target, method = '', index) => {
    const handler = Object.getOwnPropertyDescriptor(target, method) ?? {};
    ApiConsumes('application/json', 'multipart/form-data')(target, method, handler);
    ApiBody({ type })(target, method, handler);
    ParsedBody(type)(target, method, index);
  };
}
