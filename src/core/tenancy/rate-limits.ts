import { type Allowance, Integer, Nested, type RateLimit } from '../../platform/index.js';

function limits<Name extends string>(
  table: Record<Name, [limit: number | null, windowSeconds: number]>,
): Record<Name, RateLimit> {
  const entries = Object.entries<[number | null, number]>(table).map(
    ([name, [limit, window_seconds]]) => [name, { name, limit, window_seconds }],
  );
  return Object.fromEntries(entries) as Record<Name, RateLimit>;
}

/** The defaults. An application's `rate_limits` setting overrides them by name. */
export const RATE_LIMITS = limits({
  login: [10, 60],
  register: [10, 60],
  mfa: [10, 60],
  passkey: [10, 60],
  upstream: [10, 60],
  refresh: [10, 60],
  magic_link: [3, 300],
  password_forgot: [3, 900],
  email_resend: [2, 60],
  email_change: [5, 3600],
  email_code: [5, 300],
  data_export: [1, 3600],
  client_auth_failures: [60, 60],
  unauthenticated: [1000, 60],
  user: [1000, 60],
  api_key: [null, 60],
  authz: [null, 60],
});

class AllowanceInput implements Allowance {
  @Integer({ min: 1, nullable: true, description: 'Null lifts the limit.' }) limit!: number | null;
  @Integer({ min: 1, max: 86_400 }) window_seconds!: number;
}

/** One optional field for each limit. */
export class RateLimitsInput {
  [name: string]: Allowance | null | undefined;
}

for (const name of Object.keys(RATE_LIMITS)) {
  Nested(AllowanceInput, { optional: true, nullable: true })(RateLimitsInput.prototype, name);
}
