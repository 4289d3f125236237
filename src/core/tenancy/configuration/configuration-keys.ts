import { defineError, invalidField, resourceProtected } from '../../../platform/index.js';
import { LOCALE } from '../organizations/organization.dto.js';

export interface KeyDefinition<Value = unknown> {
  default: Value;
  type: 'number' | 'string';
  description: string;
  /** Absent: only the server writes it. */
  rule?: { holds: (value: unknown) => boolean; expected: string };
}

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

function whole(
  initial: number,
  [min, max]: [number, number],
  description: string,
): KeyDefinition<number> {
  const holds = (value: unknown): boolean =>
    Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
  const rule = { holds, expected: `a whole number from ${min} to ${max}` };
  return { default: initial, type: 'number', description, rule };
}

const lifetime = (initial: number, bounds: [number, number], of: string): KeyDefinition<number> =>
  whole(initial, bounds, `Seconds that ${of} lasts.`);

export const CONFIGURATION_KEYS = {
  access_token_ttl: lifetime(15 * MINUTE, [1, DAY], 'an access token'),
  id_token_ttl: lifetime(HOUR, [1, DAY], 'an ID token'),
  refresh_token_ttl: lifetime(7 * DAY, [1, 365 * DAY], "a tenant API session's refresh token"),
  remember_me_ttl: lifetime(30 * DAY, [1, 365 * DAY], 'a remembered session or offline access'),
  refresh_reuse_grace: whole(
    30,
    [0, 5 * MINUTE],
    'Seconds in which a spent refresh token may come again without ending its session.',
  ),
  // An operator must be left the time to undo a mistake here.
  session_ttl: lifetime(DAY, [MINUTE, 365 * DAY], 'a browser or dashboard session'),
  authorization_code_ttl: lifetime(MINUTE, [1, 10 * MINUTE], 'an authorization code'),
  magic_link_ttl: lifetime(15 * MINUTE, [1, DAY], 'a magic link'),
  password_reset_ttl: lifetime(HOUR, [1, 7 * DAY], 'a password reset link'),
  invitation_ttl: lifetime(7 * DAY, [1, 90 * DAY], 'an invitation'),
  launcher_token_ttl: lifetime(HOUR, [1, DAY], 'a launcher token'),
  signing_key_rotation_days: whole(90, [0, 3650], 'Days between key rotations; 0 is never.'),
  audit_retention_days: whole(90, [1, 3650], 'Days after which an audit entry is deleted.'),
  account_lockout_threshold: whole(5, [1, 1000], 'Wrong passwords that lock an address.'),
  account_lockout_cooldown_minutes: whole(15, [1, 1440], 'Minutes that such a lock lasts.'),
  default_locale: {
    default: 'en',
    type: 'string',
    description: 'The locale of a new organization that names none.',
    rule: {
      holds: (value: unknown): boolean => typeof value === 'string' && LOCALE.test(value),
      expected: LOCALE.expected,
    },
  },
  super_admin_user_id: {
    default: null as string | null,
    type: 'string',
    description: 'The first operator, who cannot be shut out.',
  },
} satisfies Record<string, KeyDefinition>;

export type ConfigurationKey = keyof typeof CONFIGURATION_KEYS;
export type ConfigurationValues = {
  readonly [Key in ConfigurationKey]: (typeof CONFIGURATION_KEYS)[Key]['default'];
};

export const unknownConfigurationKey = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'There is no such configuration key.',
);

export function configurationKey(name: string): ConfigurationKey {
  if (!Object.hasOwn(CONFIGURATION_KEYS, name)) throw unknownConfigurationKey();
  return name as ConfigurationKey;
}

export function assertSettable(
  key: ConfigurationKey,
  value: unknown,
): asserts value is ConfigurationValues[ConfigurationKey] {
  const { rule }: KeyDefinition = CONFIGURATION_KEYS[key];
  if (!rule) throw resourceProtected({ message: `${key} is read-only.` });
  if (!rule.holds(value)) throw invalidField('value', `of ${key} must be ${rule.expected}`);
}
