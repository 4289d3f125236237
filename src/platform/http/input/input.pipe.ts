import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { fieldsOf } from './field.js';
import { parseInput } from './parse-input.js';

/** Validates every `@Body()` and `@Query()` whose class declares fields. */
export class InputPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if ((type !== 'body' && type !== 'query') || !metatype || !fieldsOf(metatype)) return value;
    return parseInput(metatype as Type<object>, value === undefined ? {} : value, type === 'query');
  }
}
