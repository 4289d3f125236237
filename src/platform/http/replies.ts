import type { Type } from '@nestjs/common';
import { getSchemaPath } from '@nestjs/swagger';
import { Text } from './input/fields.js';

/** A successful reply's schema, with the classes that it refers to. */
export interface ReplyShape {
  schema: Record<string, unknown>;
  models: Type[];
}

export interface Data<T> {
  data: T;
}

export class MessageView {
  @Text() message!: string;
}

/** The view itself, or an array of them. */
export function bare(view: Type | [Type]): ReplyShape {
  if (!Array.isArray(view)) return { schema: { $ref: getSchemaPath(view) }, models: [view] };
  return { schema: { type: 'array', items: bare(view[0]).schema }, models: view };
}

export function either(...views: Type[]): ReplyShape {
  return { schema: { oneOf: views.map((view) => bare(view).schema) }, models: views };
}

/** `{ data: … }` */
export function data(content: Type | [Type] | ReplyShape): ReplyShape {
  const { schema, models } = 'schema' in content ? content : bare(content);
  return { schema: { type: 'object', required: ['data'], properties: { data: schema } }, models };
}
