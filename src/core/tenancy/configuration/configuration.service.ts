import { Injectable } from '@nestjs/common';
import {
  type Cache,
  CachesService,
  Database,
  type Sql,
  type Transaction,
} from '../../../platform/index.js';
import { EventsService } from '../../events/index.js';
import type { Actor } from '../../routing/index.js';
import {
  assertSettable,
  CONFIGURATION_KEYS,
  type ConfigurationKey,
  configurationKey,
  type ConfigurationValues,
} from './configuration-keys.js';
import { ConfigurationEntry } from './configuration.entity.js';

const DEFAULTS = Object.fromEntries(
  Object.entries(CONFIGURATION_KEYS).map(([key, definition]) => [key, definition.default]),
) as ConfigurationValues;

const TAG = 'configuration';

/** Deployment-wide values that live in the database, and so change without a restart. */
@Injectable()
export class ConfigurationService {
  private readonly cache: Cache<ConfigurationValues>;

  constructor(
    private readonly database: Database,
    private readonly events: EventsService,
    caches: CachesService,
  ) {
    this.cache = caches.create({ name: 'configuration', max: 1 });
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
    const entries = await this.entries(sql);
    return { ...DEFAULTS, ...Object.fromEntries(entries.map(({ key, value }) => [key, value])) };
  }

  /** The keys that have been set. */
  entries(sql: Sql = this.database): Promise<ConfigurationEntry[]> {
    return sql.manager.find(ConfigurationEntry);
  }

  update(actor: Actor, name: string, value: unknown): Promise<void> {
    return this.database.transaction((tx) => this.change(tx, actor, name, value));
  }

  /** An operator's write: checked, and audited. */
  async change(tx: Transaction, actor: Actor, name: string, value: unknown): Promise<void> {
    const key = configurationKey(name);
    assertSettable(key, value);
    await tx.lock(TAG);
    const data = { key, value, previous: (await this.read(tx))[key] };
    await this.set(tx, key, value);
    await this.events.record(tx, actor, { type: 'config.updated', data });
  }

  /** The server's own write. */
  async set<Key extends ConfigurationKey>(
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
