import type { Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsDefined, ValidateBy, ValidateIf } from 'class-validator';

export interface FieldOptions {
  optional?: boolean;
  nullable?: boolean;
  description?: string;
  example?: unknown;
}

export interface Field {
  /** Turns a query's or a form's text into the field's type. */
  fromText?: (value: unknown) => unknown;
  /** Brings a value to its canonical form before it is validated. */
  normalize?: (value: unknown) => unknown;
  nested?: Type<object>;
}

interface FieldDefinition extends Field {
  schema: Record<string, unknown>;
  /** Tried in order; the first to fail is reported. */
  rules: PropertyDecorator[];
}

const FIELDS = Symbol('fields');

/** One declaration gives a property its parsing, its validation and its OpenAPI schema. */
export function defineField(options: FieldOptions, field: FieldDefinition): PropertyDecorator {
  const { optional = false, nullable = false, description, example } = options;
  return (target, property) => {
    const fields = new Map(fieldsOf(target.constructor as Type)).set(String(property), field);
    Reflect.defineMetadata(FIELDS, fields, target.constructor);

    const documented = {
      description,
      example,
      required: !optional,
      nullable: nullable || undefined,
    };
    ApiProperty({ ...documented, ...field.schema })(target, property);

    const isSkipped = (value: unknown): boolean =>
      (optional && value === undefined) || (nullable && value === null);
    ValidateIf((_, value) => !isSkipped(value))(target, property);
    IsDefined({ message: optional ? '$property must not be null' : '$property is required' })(
      target,
      property,
    );
    for (const decorate of field.rules) decorate(target, property);
  };
}

export function fieldsOf(type: Type): ReadonlyMap<string, Field> | undefined {
  return Reflect.getMetadata(FIELDS, type) as ReadonlyMap<string, Field> | undefined;
}

/** @param expectation completes "<field> …", as in `must be a string` */
export function rule(
  expectation: string,
  holds: (value: never, input: never) => boolean,
): PropertyDecorator {
  return ValidateBy({
    name: expectation,
    validator: {
      validate: (value, context) => holds(value as never, context?.object as never),
      defaultMessage: () => `$property ${expectation}`,
    },
  });
}
