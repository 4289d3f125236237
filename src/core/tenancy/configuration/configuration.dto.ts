import {
  Choice,
  defineField,
  type FieldOptions,
  Flag,
  Input,
  Text,
  Time,
} from '../../../platform/index.js';
import {
  CONFIGURATION_KEYS,
  type ConfigurationKey,
  type KeyDefinition,
} from './configuration-keys.js';
import type { ConfigurationEntry } from './configuration.entity.js';

/** Its key decides which of the two, and within what bounds. */
function Value(options: FieldOptions = {}): PropertyDecorator {
  const schema = { oneOf: [{ type: 'number' }, { type: 'string' }] };
  return defineField(options, { schema, rules: [] });
}

@Input({ strict: true })
export class ConfigurationInput {
  @Value({ example: 900 }) value!: unknown;
}

export class ConfigurationView {
  @Text() key!: string;
  @Value({ nullable: true }) value!: unknown;
  @Value({ nullable: true }) default!: unknown;
  @Choice(['number', 'string']) value_type!: string;
  @Text() description!: string;
  @Text({ nullable: true, description: 'What a new value must be. Null: the key is read-only.' })
  accepts!: string | null;
  @Flag({ description: 'No key is: secrets are set in the environment.' }) is_sensitive!: boolean;
  @Time({ nullable: true, description: 'Null if it was never set.' }) updated_at!: Date | null;
}

export function configurationView(
  key: ConfigurationKey,
  entries: ConfigurationEntry[],
): ConfigurationView {
  const definition: KeyDefinition = CONFIGURATION_KEYS[key];
  const entry = entries.find((stored) => stored.key === key);
  return {
    key,
    value: entry?.value ?? definition.default,
    default: definition.default,
    value_type: definition.type,
    description: definition.description,
    accepts: definition.rule?.expected ?? null,
    is_sensitive: false,
    updated_at: entry?.updatedAt ?? null,
  };
}
