import { createRequire } from 'node:module';
import path from 'node:path';
import { ok } from '../../test/support/client.js';

const DAY = 86_400;
const FIFTY_YEARS = 50 * 365 * DAY;

/** What is stored in the end: values that the API accepts, and that are not the defaults. */
const LIFETIMES = {
  access_token_ttl: 600,
  id_token_ttl: 1800,
  refresh_token_ttl: 365 * DAY,
  remember_me_ttl: 365 * DAY,
  session_ttl: 365 * DAY,
  password_reset_ttl: DAY,
  invitation_ttl: 90 * DAY,
  launcher_token_ttl: 1800,
};

export const farFuture = () => new Date(Date.now() + FIFTY_YEARS * 1000).toISOString();

/**
 * Makes the release issue tokens, sessions and links that outlast the tests. Its API allows a year
 * at most, so this is the one write that goes straight to its database, while it is stopped.
 */
export async function stretchLifetimes({ checkout, env }) {
  const { PGlite } = createRequire(path.join(checkout, 'package.json'))('@electric-sql/pglite');
  const database = await PGlite.create(path.join(env.DATA_DIR, 'postgres'));
  await database.query(
    'INSERT INTO configuration (key, value) SELECT unnest($1::text[]), to_jsonb($2::int)',
    [Object.keys(LIFETIMES), FIFTY_YEARS],
  );
  await database.close();
}

export async function settleLifetimes(admin) {
  const values = { ...LIFETIMES, signing_key_rotation_days: 0, audit_retention_days: 3650 };
  for (const [key, value] of Object.entries(values))
    await ok(admin.put(`config/${key}`, { value }));
}
