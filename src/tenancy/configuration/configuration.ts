import { Injectable } from '@nestjs/common';
import { type Cache, Caches, Database, type Sql, type Transaction } from '../../platform/index.js';
import { ConfigurationEntry } from './configuration.entity.js';

/** Durations are seconds unless the name says otherwise. */
const DEFAULTS = {
  access_token_ttl: 900,
  refresh_token_ttl: 604_800,
  remember_me_ttl: 2_592_000,
  refresh_reuse_grace: 30,
  session_ttl: 86_400,
  id_token_ttl: 3600,
  authorization_code_ttl: 60,
  magic_link_ttl: 900,
  password_reset_ttl: 3600,
  invitation_ttl: 604_800,
  launcher_token_ttl: 3600,
  signing_key_rotation_days: 90,
  audit_retention_days: 90,
  account_lockout_threshold: 5,
  account_lockout_cooldown_minutes: 15,
  default_locale: 'en',
  super_admin_user_id: null as string | null,
};

export type ConfigurationValues = Readonly<typeof DEFAULTS>;

const TAG = 'configuration';

/** Deployment-wide values that live in the database, and so change without a restart. */
@Injectable()
export class Configuration {
  private readonly cache: Cache<ConfigurationValues>;

  constructor(
    private readonly database: Database,
    caches: Caches,
  ) {
    this.cache = caches.create({ max: 1 });
  }

  async current(): Promise<ConfigurationValues> {
    const load = async (): Promise<{ value: ConfigurationValues; tags: string[] }> => ({
      value: await this.read(this.database),
      tags: [TAG],
    });
    return (await this.cache.get(TAG, load)) ?? DEFAULTS;
  }

  /** Reads past the cache, as a transaction must. */
  async read(sql: Sql): Promise<ConfigurationValues> {
    const entries = await sql.manager.find(ConfigurationEntry);
    return { ...DEFAULTS, ...Object.fromEntries(entries.map(({ key, value }) => [key, value])) };
  }

  async set<Key extends keyof ConfigurationValues>(
    tx: Transaction,
    key: Key,
    value: ConfigurationValues[Key],
  ): Promise<void> {
    await tx.execute(
      `INSERT INTO configuration (key, value) VALUES ($1, $2)
       ON CONFLICT (key) DO UPDATE SET value = excluded.value, updated_at = now()`,
      [key, JSON.stringify(value)],
    );
    tx.invalidate(TAG);
  }
}
